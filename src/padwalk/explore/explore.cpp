/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds out what cameras can deliver, changing nothing
 */

#include "padwalk/explore/explore.h"

#include <algorithm>

#include <libcamera/base/utils.h>

#include "padwalk/base/log.h"
#include "padwalk/explore/node_centric.h"
#include "padwalk/explore/path_order.h"
#include "padwalk/explore/path_walker.h"
#include "padwalk/explore/raw_sensor.h"
#include "padwalk/explore/source_probe.h"

namespace libcamera::padwalk {

namespace {

/*
 * A camera is node-centric if none of its subdevs can be set. Subdevs also lack
 * device nodes while the driver waits for another sensor, but the video node
 * then has V4L2_CAP_IO_MC or enumerates no frame sizes.
 */
Result<bool> isNodeCentric(Handles &handles, const Quirks &quirks, const Path &path)
{
	const Topology &topology = handles.topology();
	if (const std::optional<bool> quirk = quirks.ofDriver(topology.driver, Quirk::NodeCentric))
		return *quirk || path.links.empty();
	if (path.links.empty())
		return true;

	for (unsigned int link : path.links) {
		const unsigned int entity = topology.links[link].source.entity;
		if (topology.entities[entity].deviceNode.empty())
			continue;

		const Result<Subdev *> subdev = handles.subdev(entity);
		if (!subdev)
			return subdev.error();
		if (!(*subdev)->isReadOnly())
			return false;
	}

	const Result<VideoNode *> node = handles.node(path.node);
	const Result<std::vector<uint32_t>> fourccs = node ? (*node)->fourccs() : node.error();
	if (!fourccs || fourccs->empty())
		return false;

	const Result<std::vector<SizeRange>> sizes = (*node)->sizes(fourccs->front());
	if (!sizes)
		return false;
	if (!sizes->empty() && sizes->front().min == sizes->front().max)
		return true;

	return !sizes->empty() && !(topology.entities[path.node].nodeCaps & V4L2_CAP_IO_MC);
}

/* The first refusal of each pad: the one that matters is seldom the first of all. */
std::string whyNoFormat(const Topology &topology, const Capabilities &caps,
			const std::vector<std::string> &pathProblems)
{
	constexpr size_t kMostReasons = 8;

	std::vector<std::string> reasons;
	std::set<std::string> pads;
	size_t others = 0;

	for (const Refusal &refusal : caps.refusals) {
		const size_t padEnd = refusal.reason.find(' ', refusal.reason.find("':"));
		if (!pads.insert(refusal.reason.substr(0, padEnd)).second)
			continue;

		if (reasons.size() < kMostReasons)
			reasons.push_back(refusal.reason);
		else
			others++;
	}

	if (others)
		reasons.push_back(concat(others, " more pads refuse, as LIBCAMERA_LOG_LEVELS=Padwalk:DEBUG shows"));
	reasons.insert(reasons.end(), pathProblems.begin(), pathProblems.end());

	return concat("no format of '", topology.entities[caps.source].name, "' reaches memory",
		      reasons.empty() ? "" : ": ", utils::join(reasons, "; "));
}

Status exploreGraph(Handles &handles, const Quirks &quirks, Capabilities &caps)
{
	const Topology &topology = handles.topology();

	const Result<std::vector<std::string>> problems = selectPaths(handles, quirks, caps.paths);
	if (!problems)
		return problems.error();
	if (caps.paths.empty())
		return failure(-ENOTSUP, problems->front());

	caps.multipleNodes = !quirks.ofDriver(topology.driver, Quirk::SingleNode).value_or(false);
	caps.eightBitIsp = quirks.ofDriver(topology.driver, Quirk::EightBitIsp).value_or(false);

	const Result<ModeIntervals> intervals =
		probeSource(handles, quirks, topology.links[caps.paths[0].links[0]].source, caps);
	const Status status = intervals ? walkPaths(handles, quirks, *intervals, caps) : intervals.error();
	return status.ok() && caps.captureFormats.empty() ? failure(-EPIPE, whyNoFormat(topology, caps, *problems))
							  : status;
}

Status checkWanted(const Quirks &quirks, const Topology &topology, const Capabilities &caps)
{
	if (quirks.ofDriver(topology.driver, Quirk::Ignore).value_or(false) ||
	    quirks.ofSource(caps.model, Quirk::Ignore).value_or(false))
		return failure(-ENOTSUP, "a quirk says to ignore '", topology.entities[caps.source].name, '\'');

	return {};
}

void allowSlowerRates(Capabilities &caps)
{
	for (PathConfig &pathConfig : caps.pathConfigs) {
		if (!pathConfig.intervals.values.empty() && pathConfig.intervals.values[0].rate() > 1)
			pathConfig.intervals = { { pathConfig.intervals.values[0], Interval{ 1, 1 } }, true };
	}
}

} /* namespace */

Result<Capabilities> exploreSource(Kernel &kernel, const Quirks &quirks, const Topology &topology, const Source &source,
				   const std::optional<Rectangle> &region)
{
	const Entity &entity = topology.entities[source.entity];

	Capabilities caps;
	caps.source = source.entity;
	caps.paths = source.paths;
	caps.region = region;
	caps.model = modelName(entity.name);

	if (caps.paths.empty())
		return failure(-EBUSY, "no path from '", entity.name, "' is free");
	if (Status status = checkWanted(quirks, topology, caps); !status.ok())
		return status.error();

	LOG(Padwalk, Debug) << "Exploring '" << entity.name << "' on " << topology.deviceNode << " (" << topology.driver
			    << ')';
	for (const Path &path : caps.paths)
		LOG(Padwalk, Debug) << "Found the path " << path.toString(topology);

	Handles handles(kernel, topology);
	const Result<bool> nodeCentric = isNodeCentric(handles, quirks, caps.paths[0]);
	if (!nodeCentric)
		return nodeCentric.error();

	if (*nodeCentric && region)
		return failure(-ERANGE, '\'', entity.name, "' takes no crop");

	/* Without a bus address, the name of an entity in a USB camera says little. */
	if (*nodeCentric && busAddress(entity.name).empty() && !topology.model.empty())
		caps.model = topology.model;

	Status status = checkWanted(quirks, topology, caps);
	if (status.ok())
		status = *nodeCentric ? exploreNodeCentric(handles, quirks, caps) : exploreGraph(handles, quirks, caps);
	if (!status.ok())
		return status.error();

	if (quirks.ofSource(caps.model, Quirk::AnySlowerRate).value_or(false))
		allowSlowerRates(caps);

	if (caps.captureFormats.empty())
		return failure(-EPIPE, whyNoFormat(topology, caps, {}));
	probeRawSensor(handles, quirks, caps);

	LOG(Padwalk, Debug) << '\'' << entity.name << "' has " << caps.modes.size() << " modes, which give "
			    << caps.captureFormats.size() << " capture formats";

	const Entity &owner = topology.entities[caps.controlEntity()];
	caps.id = kernel.hardwareId(owner.deviceNode, modelName(entity.name));
	return caps;
}

ExploredDevice exploreDevice(Kernel &kernel, const Quirks &quirks, Topology topology,
			     const std::set<unsigned int> &only)
{
	quirks.markUnusableLinks(topology);

	SourceSearch search = findSources(topology);
	ExploredDevice device{ std::move(topology), {}, std::move(search.passedOver) };
	std::set<std::string> ids;

	for (const Source &source : search.sources) {
		if (!only.empty() && !only.contains(source.entity))
			continue;

		Result<Capabilities> caps = exploreSource(kernel, quirks, device.topology, source);
		if (!caps) {
			device.passedOver.push_back({ source.entity, caps.error().message, true });
			continue;
		}

		/* One chip, and so one firmware node, may hold several sources. */
		const std::string base = caps->id;
		for (unsigned int n = 2; !ids.insert(caps->id).second; n++)
			caps->id = concat(base, " #", n);

		device.cameras.push_back(std::make_shared<const Capabilities>(std::move(*caps)));
	}

	return device;
}

} /* namespace libcamera::padwalk */
