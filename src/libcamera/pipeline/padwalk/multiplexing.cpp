/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Cameras that share a deserialiser or a receiver
 */

#include "multiplexing.h"

#include <algorithm>
#include <list>

#include "padwalk/apply/apply.h"
#include "padwalk/base/code_formats.h"
#include "padwalk/base/log.h"
#include "padwalk/explore/explore.h"
#include "padwalk/processor/known_processors.h"

namespace libcamera::padwalk {

namespace {

bool mayShare(const Topology &topology, const Capabilities &capabilities, const Setup &setup)
{
	return std::ranges::any_of(capabilities.paths, [&](const Path &path) {
		const std::set<PadRef> pads = path.pads(topology);
		return std::ranges::find_first_of(pads, setup.multiplexedPads) != pads.end();
	});
}

Result<Setup> prepare(SharedDevice &device, const std::shared_ptr<const Planner> &planner, Requirements requirements,
		      const std::vector<const Setup *> &others)
{
	/* Another program may be streaming from this camera, on any of its nodes. */
	Handles handles(device.kernel, device.topology);
	for (const Path &path : planner->capabilities().paths) {
		const Result<VideoNode *> node = handles.node(path.node);
		if (Status status = node ? (*node)->checkIdle() : node.error(); !status.ok())
			return status.error();
	}

	Result<Plan> nearest = planner->plan(requirements);
	if (!nearest) {
		requirements.sensor.reset();
		nearest = planner->plan(requirements);
	}
	if (!nearest)
		return nearest.error();

	requirements.streams.clear();
	for (const PlannedStream &stream : nearest->streams)
		requirements.streams.push_back({ stream.pixelFormat, stream.size });

	Result<PlannedSetup> planned =
		planOnFreePath(device.kernel, device.quirks, device.topology, planner, requirements, others);
	if (!planned)
		return planned.error();

	const Result<std::vector<NodeFormat>> formats =
		applySetup(*device.media, device.topology, handles, planned->setup);
	if (!formats)
		return formats.error();

	/* Some drivers wait for every video node that has an enabled link. */
	for (unsigned int link : planned->setup.enableLinks) {
		if (device.topology.entities[device.topology.links[link].sink.entity].kind != EntityKind::ImageCapture)
			continue;
		if (Status status = device.media->setLink(device.topology, link, false); !status.ok())
			return status.error();
	}

	return std::move(planned->setup);
}

} /* namespace */

std::vector<const Setup *> activeSetups(const SharedDevice &device)
{
	std::vector<const Setup *> setups;
	for (const auto &[source, setup] : device.setups)
		setups.push_back(&setup);
	for (const auto &[source, setup] : device.foreignSetups)
		setups.push_back(&setup);
	return setups;
}

bool mayBeMultiplexed(const SharedDevice &device, const Capabilities &capabilities)
{
	return device.planners.size() > 1 &&
	       std::ranges::any_of(capabilities.pathConfigs, [](const PathConfig &pathConfig) {
		       return std::ranges::any_of(pathConfig.subdevs, &SubdevConfig::hasRouting);
	       });
}

void prepareOtherCameras(SharedDevice &device, const Setup &setup, const Requirements &requirements)
{
	std::vector<const Setup *> others = activeSetups(device);
	std::list<Setup> prepared;

	for (const auto &[source, planner] : device.planners) {
		if (device.setups.contains(source) || device.foreignSetups.contains(source) ||
		    !mayShare(device.topology, planner->capabilities(), setup))
			continue;

		const std::string &name = device.topology.entities[source].name;
		LOG(Padwalk, Debug) << "Preparing '" << name << "', which shares the path";

		Result<Setup> result = prepare(device, planner, requirements, others);
		if (result)
			others.push_back(&prepared.emplace_back(std::move(*result)));
		else
			LOG(Padwalk, Info)
				<< '\'' << name
				<< "' is not prepared to stream at the same time: " << result.error().message;
	}
}

Result<PlannedSetup> planAsPrepared(SharedDevice &device, const Capabilities &capabilities, Requirements &requirements)
{
	const Topology &topology = device.topology;

	const Result<BusFormat> mode = Handles(device.kernel, topology)
					       .activeFormat({ topology.links[capabilities.paths[0].links[0]].source });
	if (!mode)
		return mode.error();
	requirements.sensor = requirements.sensor.value_or(SensorRequirements{ sampleDepth(mode->code), mode->size });

	/* Exploring puts the path that is routed now first. */
	Result<Capabilities> present =
		exploreSource(device.kernel, device.quirks, topology, { capabilities.source, capabilities.paths });
	if (!present)
		return present.error();

	const auto planner = std::make_shared<const Planner>(
		topology, std::make_shared<const Capabilities>(std::move(*present)), knownProcessors());
	return planOnFreePath(device.kernel, device.quirks, topology, planner, requirements, activeSetups(device));
}

} /* namespace libcamera::padwalk */
