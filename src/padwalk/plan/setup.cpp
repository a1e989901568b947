/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Everything that a plan writes to a device
 */

#include "padwalk/plan/setup.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "padwalk/base/code_formats.h"
#include "padwalk/explore/orientation.h"
#include "padwalk/explore/subdev_config.h"
#include "padwalk/graph/branches.h"

namespace libcamera::padwalk {

namespace {

/* Those whose entity has settings already are left out. */
template<typename Config>
void addNew(std::vector<Config> &list, const std::vector<Config> &configs)
{
	for (const Config &config : configs) {
		if (!std::ranges::count(list, config.entity, &Config::entity))
			list.push_back(config);
	}
}

void findMultiplexedPads(const Topology &topology, Setup &setup)
{
	const auto hasRouting = [&](unsigned int entity) {
		const auto config = std::ranges::find(setup.subdevs, entity, &SubdevConfig::entity);
		return config != setup.subdevs.end() && config->hasRouting;
	};

	for (unsigned int index : setup.links) {
		const Link &link = topology.links[index];
		if (!hasRouting(link.source.entity))
			continue;

		if (hasRouting(link.sink.entity))
			setup.multiplexedPads.insert({ link.source, link.sink });
		else if (link.sink.entity == setup.nodes[0].entity && setup.nodes[0].stream)
			setup.multiplexedPads.insert(link.source);
	}
}

} /* namespace */

void flipBayerOrders(Setup &setup, Transform flips)
{
	setup.sourceFormat.code = flipCode(setup.sourceFormat.code, flips);
	flipBayerOrders(setup.subdevs, flips);
	flipBayerOrders(setup.nodes, flips);
}

Interval nearestInterval(const Intervals &intervals, double rate)
{
	const std::vector<Interval> &values = intervals.values;
	const bool inRange = intervals.continuous && rate < values.front().rate() && rate > values.back().rate();

	if (values.empty() || inRange) {
		const uint32_t millihertz = std::lround(std::clamp(rate, 0.001, 1e6) * 1000);
		const uint32_t divisor = std::gcd(millihertz, 1000U);
		return { 1000 / divisor, millihertz / divisor };
	}

	return std::ranges::min(values, {},
				[rate](const Interval &interval) { return std::abs(interval.rate() - rate); });
}

void addLinks(const Topology &topology, Setup &setup)
{
	std::vector<unsigned int> kept = setup.links;
	std::ranges::copy(idleLinks(topology, setup.links), std::back_inserter(kept));

	setup.disableLinks = competingLinks(topology, kept);
	for (unsigned int link : kept) {
		if (!topology.links[link].immutable)
			setup.enableLinks.push_back(link);
	}
}

Topology withLinksOf(Topology topology, const Setup &setup)
{
	for (unsigned int link : setup.disableLinks)
		topology.links[link].enabled = false;
	for (unsigned int link : setup.enableLinks)
		topology.links[link].enabled = true;
	return topology;
}

std::vector<unsigned int> strayLinksOf(const Topology &topology, const Setup &setup)
{
	if (setup.kind == SourceKind::NodeCentric || setup.links.empty())
		return {};

	return strayLinks(withLinksOf(topology, setup), topology.links[setup.links[0]].source.entity,
			  setup.enableLinks);
}

PathRouting assignStreams(const Topology &topology, const RoutingTables &tables, Setup &setup, OtherRoutes others)
{
	if (tables.empty())
		return {};

	PathRouting routing =
		routePath(withLinksOf(topology, setup), tables, setup.links, setup.nodes[0].stream, others);

	for (unsigned int index : setup.links) {
		const Link &link = topology.links[index];
		for (SubdevConfig &config : setup.subdevs) {
			if (link.sink == PadRef{ config.entity, config.sinkPad })
				config.sinkStream = routing.streamOf(index);
			if (link.source.entity == config.entity && link.source.index == config.sourcePad)
				config.sourceStream = routing.streamOf(index);
		}
	}

	return routing;
}

Setup makeSetup(const Topology &topology, const Capabilities &capabilities, const Plan &plan,
		std::optional<double> frameRate)
{
	const auto pathConfigOf = [&](unsigned int captureFormat) -> const PathConfig & {
		return capabilities.pathConfigOf(captureFormat);
	};
	const PathConfig &main = pathConfigOf(plan.captureFormats[0]);
	const Path &mainPath = capabilities.paths[main.path];

	Setup setup;
	setup.kind = capabilities.kind;
	setup.sourcePad = setup.kind == SourceKind::NodeCentric ? PadRef{ mainPath.node, 0 }
								: topology.links[mainPath.links[0]].source;
	setup.sourceFormat = capabilities.modes[main.mode].format;
	setup.sourceCrop = capabilities.sourceCrop;
	setup.lineWidth = capabilities.lineWidth(setup.sourceFormat.size);
	if (presentFlips(capabilities.controls))
		setup.flips = plan.flips;
	if (const auto hblank = capabilities.controls.find(V4L2_CID_HBLANK); hblank != capabilities.controls.end())
		setup.resetsLineLength = setup.kind == SourceKind::Sensor && hblank->second.writable();

	for (unsigned int captureFormat : plan.captureFormats) {
		const Path &path = capabilities.paths[pathConfigOf(captureFormat).path];
		for (unsigned int link : path.links) {
			if (!std::ranges::count(setup.links, link))
				setup.links.push_back(link);
		}
		setup.pads.merge(path.pads(topology));
		setup.pads.insert({ path.node, 0 });

		addNew(setup.subdevs, pathConfigOf(captureFormat).subdevs);
		setup.nodes.push_back(capabilities.captureFormats[captureFormat].node);
	}

	for (unsigned int captureFormat : plan.captureFormats) {
		addNew(setup.subdevs, pathConfigOf(captureFormat).idleSubdevs);
		addNew(setup.nodes, pathConfigOf(captureFormat).idleNodes);
	}

	addLinks(topology, setup);
	findMultiplexedPads(topology, setup);
	flipBayerOrders(setup, capabilities.bayerFlips(plan.flips));

	setup.intervalPad = capabilities.intervalPad;
	if (frameRate && setup.intervalPad)
		setup.interval = nearestInterval(main.intervals, *frameRate);

	return setup;
}

} /* namespace libcamera::padwalk */
