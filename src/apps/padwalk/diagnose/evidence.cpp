/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a diagnosis can draw on
 */

#include "apps/padwalk/diagnose/evidence.h"

#include <algorithm>

#include "padwalk/base/code_formats.h"

namespace libcamera::padwalk {

DeviceIndex::DeviceIndex(const Topology &topology, const Quirks &quirks) : LinkIndex(topology)
{
	Topology marked = topology;
	quirks.markUnusableLinks(marked);
	for (const Link &link : marked.links)
		unusable_.push_back(link.unusable);
}

const Capabilities *Evidence::camera(unsigned int source) const
{
	const auto found = std::ranges::find(cameras, source, &Capabilities::source);
	return found != cameras.end() ? found->get() : nullptr;
}

/* Cameras are explored under one setting of the flips, and may have another now. */
std::vector<SubdevConfig> Evidence::subdevConfigs(const PadRef &sink, unsigned int out, const BusFormat &input) const
{
	std::map<uint32_t, std::optional<Transform>> flipsOf;
	std::vector<SubdevConfig> found;

	const auto add = [&](SubdevConfig config) {
		if (PadRef{ config.entity, config.sinkPad } != sink ||
		    config.sourcePad != topology.links[out].source.index)
			return;

		const auto [flips, isNew] = flipsOf.try_emplace(config.sink.code);
		if (isNew)
			flips->second = bayerFlipsBetween(config.sink.code, input.code);
		if (!flips->second)
			return;

		config.source.code = flipCode(config.source.code, *flips->second);
		found.push_back(config);
	};

	for (const std::shared_ptr<const Capabilities> &caps : cameras) {
		for (const PathConfig &pathConfig : caps->pathConfigs) {
			if (std::ranges::count(caps->paths[pathConfig.path].links, out))
				std::ranges::for_each(pathConfig.subdevs, add);
		}
	}

	return found;
}

std::vector<NodeConfig> Evidence::nodeConfigs(unsigned int node, uint32_t code) const
{
	std::map<uint32_t, std::optional<Transform>> flipsOf;
	std::vector<NodeConfig> found;

	for (const std::shared_ptr<const Capabilities> &caps : cameras) {
		for (const CaptureFormat &format : caps->captureFormats) {
			if (format.node.entity != node)
				continue;

			const PathConfig &pathConfig = caps->pathConfigs[format.pathConfig];
			const uint32_t last = (pathConfig.subdevs.empty() ? caps->modes[pathConfig.mode].format
									  : pathConfig.subdevs.back().source)
						      .code;

			const auto [flips, isNew] = flipsOf.try_emplace(last);
			if (isNew)
				flips->second = bayerFlipsBetween(last, code);
			if (!flips->second)
				continue;

			found.push_back(format.node);
			found.back().format.fourcc = flipFourcc(format.node.format.fourcc, *flips->second);
		}
	}

	return found;
}

std::optional<unsigned int> Evidence::nodeStream(unsigned int link) const
{
	if (!quirks.ofDriver(topology.driver, Quirk::NodePerStream).value_or(false))
		return std::nullopt;

	return rankOnSourcePad(topology, link);
}

} /* namespace libcamera::padwalk */
