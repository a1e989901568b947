/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Whether a device that was read from a file could have been explored
 */

#include "apps/padwalk/report/consistency.h"

#include <algorithm>
#include <set>

#include "padwalk/explore/node_probe.h"
#include "padwalk/kernel/enumerate.h"
#include "padwalk/kernel/limits.h"

namespace libcamera::padwalk {

namespace {

/* Checks that a device from a file could have been explored. */
class Inspector
{
public:
	explicit Inspector(const Topology &topology) : topology_(topology) {}

	std::string inspect(const Device &device);

private:
	/* Once a part has failed, later tests could index with its values. */
	template<typename List, typename Test>
	void each(const std::string &key, const List &list, const Test &test)
	{
		size_t index = 0;
		for (const auto &item : list) {
			if (bad_.empty() && !test(item))
				bad_ = concat(key, '[', index, ']');
			index++;
		}
	}

	bool hasEntity(unsigned int entity) const { return entity < topology_.entities.size(); }
	bool hasPad(const PadRef &pad) const;
	bool isPath(const Path &path, const Capabilities &caps) const;
	bool isSubdevConfig(const SubdevConfig &config) const;
	bool isNodeConfig(const NodeConfig &config) const;
	bool isPathConfig(const PathConfig &pathConfig, const Capabilities &caps) const;
	void inspectCamera(const std::string &key, const Capabilities &caps);

	const Topology &topology_;
	std::string bad_;
};

bool isList(const Intervals &intervals)
{
	return !intervals.continuous || !intervals.values.empty();
}

bool Inspector::hasPad(const PadRef &pad) const
{
	return hasEntity(pad.entity) && pad.index < topology_.entities[pad.entity].pads.size();
}

bool Inspector::isPath(const Path &path, const Capabilities &caps) const
{
	std::set<unsigned int> visited = { caps.source };
	unsigned int entity = caps.source;

	for (unsigned int link : path.links) {
		if (link >= topology_.links.size() || topology_.links[link].source.entity != entity)
			return false;

		entity = topology_.links[link].sink.entity;
		if (!visited.insert(entity).second)
			return false;
	}

	return entity == path.node && (caps.kind == SourceKind::NodeCentric || !path.links.empty());
}

bool Inspector::isSubdevConfig(const SubdevConfig &config) const
{
	return hasPad({ config.entity, config.sinkPad }) && hasPad({ config.entity, config.sourcePad.value_or(0) }) &&
	       isPlausible(config.sink.size) && isPlausible(config.source.size);
}

bool Inspector::isNodeConfig(const NodeConfig &config) const
{
	return hasEntity(config.entity) && isPlausible(config.format.size) &&
	       config.format.planeCount <= config.format.planes.size();
}

bool Inspector::isPathConfig(const PathConfig &pathConfig, const Capabilities &caps) const
{
	if (pathConfig.mode >= caps.modes.size() || pathConfig.path >= caps.paths.size() ||
	    !isList(pathConfig.intervals))
		return false;

	const size_t subdevCount =
		caps.kind == SourceKind::NodeCentric ? 0 : caps.paths[pathConfig.path].links.size() - 1;
	const auto idle = [this](const SubdevConfig &config) { return isSubdevConfig(config); };
	const auto used = [this](const SubdevConfig &config) { return isSubdevConfig(config) && config.sourcePad; };

	return pathConfig.subdevs.size() == subdevCount && std::ranges::all_of(pathConfig.subdevs, used) &&
	       std::ranges::all_of(pathConfig.idleSubdevs, idle) &&
	       std::ranges::all_of(pathConfig.idleNodes, [this](const NodeConfig &node) { return isNodeConfig(node); });
}

void Inspector::inspectCamera(const std::string &key, const Capabilities &caps)
{
	if (bad_.empty() && (!hasEntity(caps.source) || !hasEntity(caps.lens.value_or(0)) ||
			     caps.captureFormats.empty() || !hasEntity(caps.intervalPad.value_or(PadRef()).entity) ||
			     caps.modes.size() > limits::kModes || caps.paths.size() > limits::kEntities))
		bad_ = key;

	each(key + ".paths", caps.paths, [&](const Path &path) { return isPath(path, caps); });
	each(key + ".modes", caps.modes, [](const Mode &mode) { return isPlausible(mode.format.size); });
	each(key + ".chains", caps.pathConfigs,
	     [&](const PathConfig &pathConfig) { return isPathConfig(pathConfig, caps); });
	each(key + ".captures", caps.captureFormats, [&](const CaptureFormat &captureFormat) {
		return captureFormat.pathConfig < caps.pathConfigs.size() && captureFormat.pixelFormat.isValid() &&
		       isNodeConfig(captureFormat.node) && isValidLayout(captureFormat.node.format) &&
		       captureFormat.node.entity == caps.paths[caps.pathConfigs[captureFormat.pathConfig].path].node;
	});
	each(key + ".refusals", caps.refusals, [&](const Refusal &refusal) {
		return refusal.mode.value_or(0) < caps.modes.size() && refusal.path < caps.paths.size();
	});
}

std::string Inspector::inspect(const Device &device)
{
	if (topology_.entities.size() > limits::kEntities || topology_.links.size() > limits::kLinks)
		return ".topology";

	const auto known = [this](unsigned int entity) { return hasEntity(entity); };
	each(".topology.entities", topology_.entities,
	     [&](const Entity &entity) { return std::ranges::all_of(entity.ancillaries, known); });
	each(".topology.links", topology_.links,
	     [this](const Link &link) { return hasPad(link.source) && hasPad(link.sink); });
	each(".passedOver", device.passedOver,
	     [&](const PassedOver &entry) { return !entry.entity || known(*entry.entity); });

	const DeviceState &state = device.state;
	each(".state.pads", state.pads, [this](const auto &entry) { return hasPad(entry.first.pad); });
	each(".state.selections", state.selections, [this](const auto &entry) { return hasPad(entry.first.pad); });
	each(".state.signals", state.signals, [&](const auto &entry) { return known(entry.first); });
	each(".state.nodes", state.nodes, [&](const auto &entry) { return known(entry.first); });
	each(".state.fourccsForInput", state.fourccsForInput, [](const auto &entry) { return !entry.second.empty(); });
	each(".state.routes", state.routes, [this](const auto &entry) {
		return std::ranges::all_of(entry.second, [&](const Route &route) {
			return hasPad({ entry.first, route.sink.pad }) && hasPad({ entry.first, route.source.pad });
		});
	});

	const auto isEnumeration = [&](const Enumeration &list) {
		return known(list.pad.entity) && std::ranges::all_of(list.formats, [](const EnumeratedFormat &format) {
			       return std::ranges::all_of(format.sizes, isList, &EnumeratedSize::intervals);
		       });
	};
	each(".activeLists", device.activeEnumerations, isEnumeration);
	each(".tryLists", device.tryEnumerations, isEnumeration);

	for (size_t i = 0; i < device.cameras.size(); i++)
		inspectCamera(concat(".cameras[", i, ']'), *device.cameras[i]);

	return bad_;
}

} /* namespace */

std::string inconsistentPart(const Device &device)
{
	return Inspector(device.topology).inspect(device);
}

} /* namespace libcamera::padwalk */
