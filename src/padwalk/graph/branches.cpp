/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What else the kernel takes into a pipeline besides its path
 */

#include "padwalk/graph/branches.h"

#include <algorithm>
#include <set>

#include "padwalk/graph/paths.h"

namespace libcamera::padwalk {

namespace {

/* The other pads of a crossbar belong to other cameras. */
bool isCrossbar(const Entity &entity)
{
	const size_t sources = std::ranges::count(entity.pads, true, &Pad::isSource);
	return sources > 1 && entity.pads.size() - sources > 1;
}

/* Which socket a decoder shows is the user's choice, and without one its picture is black. */
bool selectsInput(const Topology &topology, const Link &link)
{
	const Entity &connector = topology.entities[link.source.entity];
	return connector.kind == EntityKind::Other && connector.deviceNode.empty() &&
	       makesImages(topology.entities[link.sink.entity]);
}

/* The pads that the kernel takes into the pipeline of a path. */
class Pipeline
{
public:
	Pipeline(const Topology &topology, const std::vector<unsigned int> &links) : topology_(topology)
	{
		for (unsigned int link : links)
			add(link);
	}

	void add(unsigned int index)
	{
		const Link &link = topology_.links[index];
		links_.insert(index);
		pads_.insert({ link.source, link.sink });
		entities_.insert({ link.source.entity, link.sink.entity });
	}

	bool hasLink(unsigned int link) const { return links_.contains(link); }
	bool hasPad(const PadRef &pad) const { return pads_.contains(pad); }
	bool hasEntity(unsigned int entity) const { return entities_.contains(entity); }

	bool includes(const PadRef &pad) const
	{
		return hasPad(pad) || (hasEntity(pad.entity) && !isCrossbar(topology_.entities[pad.entity]));
	}

private:
	const Topology &topology_;
	std::set<unsigned int> links_;
	std::set<PadRef> pads_;
	std::set<unsigned int> entities_;
};

std::set<unsigned int> downstreamOf(const Topology &topology, std::set<unsigned int> entities, bool enabledOnly)
{
	for (size_t size = 0; size != entities.size();) {
		size = entities.size();
		for (const Link &link : topology.links) {
			if ((link.enabled || !enabledOnly) && entities.contains(link.source.entity))
				entities.insert(link.sink.entity);
		}
	}

	return entities;
}

} /* namespace */

std::vector<unsigned int> idleLinks(const Topology &topology, const std::vector<unsigned int> &used)
{
	Pipeline pipeline(topology, used);
	std::vector<unsigned int> idle;

	const auto addAll = [&](const auto &isForced) {
		const size_t before = idle.size();

		for (unsigned int i = 0; i < topology.links.size(); i++) {
			const Link &link = topology.links[i];
			if (isForced(link) && pipeline.includes(link.source) && !pipeline.hasEntity(link.sink.entity)) {
				pipeline.add(i);
				idle.push_back(i);
			}
		}

		return idle.size() != before;
	};

	const auto isFixed = [](const Link &link) { return link.immutable && link.enabled; };
	const auto isNeeded = [&](const Link &link) {
		return topology.entities[link.source.entity].pads[link.source.index].mustConnect && !link.immutable &&
		       !pipeline.hasPad(link.source);
	};

	while (addAll(isFixed) || addAll(isNeeded)) {
	}

	return idle;
}

std::vector<unsigned int> competingLinks(const Topology &topology, const std::vector<unsigned int> &kept)
{
	const Pipeline pipeline(topology, kept);
	std::vector<unsigned int> competing;

	for (unsigned int i = 0; i < topology.links.size(); i++) {
		const Link &link = topology.links[i];
		if (!link.immutable && !pipeline.hasLink(i) && !selectsInput(topology, link) &&
		    (pipeline.includes(link.source) || pipeline.includes(link.sink)))
			competing.push_back(i);
	}

	return competing;
}

std::vector<unsigned int> strayLinks(const Topology &topology, unsigned int source,
				     const std::vector<unsigned int> &kept)
{
	const std::set<unsigned int> reachable = downstreamOf(topology, { source }, false);

	std::set<unsigned int> others;
	for (unsigned int i = 0; i < topology.entities.size(); i++) {
		const Entity &entity = topology.entities[i];
		if (!reachable.contains(i) && (makesImages(entity) || entity.kind == EntityKind::ImageOutput))
			others.insert(i);
	}
	others = downstreamOf(topology, std::move(others), true);

	std::vector<unsigned int> stray;
	for (unsigned int i = 0; i < topology.links.size(); i++) {
		const Link &link = topology.links[i];
		if (link.enabled && !link.immutable && !std::ranges::count(kept, i) && !selectsInput(topology, link) &&
		    reachable.contains(link.sink.entity) && !others.contains(link.sink.entity))
			stray.push_back(i);
	}

	return stray;
}

} /* namespace libcamera::padwalk */
