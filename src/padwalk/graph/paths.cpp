/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Sources and their paths to memory, found by structure alone
 */

#include "padwalk/graph/paths.h"

#include <algorithm>
#include <limits>

#include <linux/media.h>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

namespace {

constexpr unsigned int kNone = std::numeric_limits<unsigned int>::max();

/* The first link of the shortest way between an entity and a search's start. */
struct Step {
	unsigned int distance = kNone;
	unsigned int link = kNone;
};

/* The links that can carry an image from a subdev towards a capture node. */
class ImageGraph
{
public:
	ImageGraph(const Topology &topology, const std::set<PadRef> &avoid);

	bool isFed(unsigned int entity) const { return !incoming_[entity].empty(); }

	std::vector<Path> cover(unsigned int source) const;
	void addOtherPaths(unsigned int source, std::vector<Path> &paths, unsigned int limit) const;

private:
	std::vector<Step> spread(std::vector<unsigned int> queue, bool downstream) const;
	std::optional<Path> pathThrough(unsigned int link, const std::vector<Step> &fromSource) const;
	unsigned int padNumber(const PadRef &pad) const { return firstPad_[pad.entity] + pad.index; }

	const Topology &topology_;
	std::vector<std::vector<unsigned int>> incoming_;
	std::vector<std::vector<unsigned int>> outgoing_;
	std::vector<unsigned int> firstPad_;
	std::vector<Step> toNode_;
};

ImageGraph::ImageGraph(const Topology &topology, const std::set<PadRef> &avoid)
	: topology_(topology), incoming_(topology.entities.size()), outgoing_(topology.entities.size()), firstPad_{ 0 }
{
	for (unsigned int i = 0; i < topology.links.size(); i++) {
		const Link &link = topology.links[i];
		const EntityKind sink = topology.entities[link.sink.entity].kind;

		if (topology.entities[link.source.entity].kind != EntityKind::Subdev ||
		    (sink != EntityKind::Subdev && sink != EntityKind::ImageCapture) ||
		    (link.immutable && !link.enabled) || link.unusable || avoid.contains(link.source) ||
		    avoid.contains(link.sink))
			continue;

		outgoing_[link.source.entity].push_back(i);
		incoming_[link.sink.entity].push_back(i);
	}

	std::vector<unsigned int> nodes;
	for (unsigned int i = 0; i < topology.entities.size(); i++) {
		firstPad_.push_back(firstPad_.back() + topology.entities[i].pads.size());
		if (topology.entities[i].kind == EntityKind::ImageCapture)
			nodes.push_back(i);
	}

	toNode_ = spread(std::move(nodes), false);
}

std::vector<Step> ImageGraph::spread(std::vector<unsigned int> queue, bool downstream) const
{
	std::vector<Step> steps(topology_.entities.size());
	for (unsigned int entity : queue)
		steps[entity].distance = 0;

	for (size_t next = 0; next < queue.size(); next++) {
		const unsigned int entity = queue[next];

		for (unsigned int index : (downstream ? outgoing_ : incoming_)[entity]) {
			const Link &link = topology_.links[index];
			const unsigned int other = (downstream ? link.sink : link.source).entity;
			if (steps[other].distance != kNone)
				continue;

			steps[other] = { steps[entity].distance + 1, index };
			queue.push_back(other);
		}
	}

	return steps;
}

std::optional<Path> ImageGraph::pathThrough(unsigned int link, const std::vector<Step> &fromSource) const
{
	const std::vector<Link> &links = topology_.links;
	Path path;

	for (unsigned int i = link; i != kNone; i = fromSource[links[i].source.entity].link)
		path.links.push_back(i);
	std::ranges::reverse(path.links);

	path.node = links[link].sink.entity;
	while (toNode_[path.node].link != kNone) {
		path.links.push_back(toNode_[path.node].link);
		path.node = links[path.links.back()].sink.entity;
	}

	/* The two halves meet again if the link lies on a cycle. */
	std::vector<unsigned int> entities = path.entities(topology_);
	std::ranges::sort(entities);
	if (std::ranges::adjacent_find(entities) != entities.end())
		return std::nullopt;

	return path;
}

std::vector<Path> ImageGraph::cover(unsigned int source) const
{
	const std::vector<Step> fromSource = spread({ source }, true);

	/* For each pad, the link of the shortest path that touches it. */
	std::vector<Step> best(firstPad_.back());
	for (unsigned int entity = 0; entity < outgoing_.size(); entity++) {
		if (fromSource[entity].distance == kNone)
			continue;

		for (unsigned int index : outgoing_[entity]) {
			const Link &link = topology_.links[index];
			if (toNode_[link.sink.entity].distance == kNone)
				continue;

			const unsigned int length = fromSource[entity].distance + toNode_[link.sink.entity].distance;
			for (unsigned int pad : { padNumber(link.source), padNumber(link.sink) }) {
				if (length < best[pad].distance)
					best[pad] = { length, index };
			}
		}
	}

	std::erase_if(best, [](const Step &step) { return step.link == kNone; });
	std::ranges::stable_sort(best, {}, &Step::distance);

	std::vector<Path> paths;
	std::vector<bool> touched(firstPad_.back());
	for (const Step &step : best) {
		const Link &link = topology_.links[step.link];
		if (touched[padNumber(link.source)] && touched[padNumber(link.sink)])
			continue;

		std::optional<Path> path = pathThrough(step.link, fromSource);
		if (!path)
			continue;

		for (unsigned int index : path->links) {
			touched[padNumber(topology_.links[index].source)] = true;
			touched[padNumber(topology_.links[index].sink)] = true;
		}
		paths.push_back(std::move(*path));
	}

	return paths;
}

void ImageGraph::addOtherPaths(unsigned int source, std::vector<Path> &paths, unsigned int limit) const
{
	std::set<std::vector<unsigned int>> known;
	for (const Path &path : paths)
		known.insert(path.links);

	/* Depth first. Cycles make dead ends, so the effort is bounded too. */
	std::vector<std::pair<unsigned int, size_t>> stack = { { source, 0 } };
	std::vector<bool> visited(outgoing_.size());
	std::vector<unsigned int> links;
	visited[source] = true;

	for (uint64_t effort = uint64_t{ limit } * 1024; effort && !stack.empty() && paths.size() < limit; effort--) {
		auto &[entity, next] = stack.back();

		if (next == outgoing_[entity].size()) {
			if (!toNode_[entity].distance && !known.contains(links))
				paths.push_back({ links, entity });

			visited[entity] = false;
			stack.pop_back();
			if (!links.empty())
				links.pop_back();
			continue;
		}

		const unsigned int link = outgoing_[entity][next++];
		const unsigned int sink = topology_.links[link].sink.entity;
		if (visited[sink] || toNode_[sink].distance == kNone)
			continue;

		visited[sink] = true;
		links.push_back(link);
		stack.emplace_back(sink, 0);
	}
}

bool hasSourceFunction(const Entity &entity)
{
	return entity.function == MEDIA_ENT_F_CAM_SENSOR || entity.function == MEDIA_ENT_F_ATV_DECODER ||
	       entity.function == MEDIA_ENT_F_DV_DECODER || entity.function == MEDIA_ENT_F_IO_DTV;
}

/* Chips on a bus, then other cameras, and last the pattern generators inside a receiver. */
int sourceOrder(const Entity &entity)
{
	if (!busAddress(entity.name).empty())
		return 0;

	return isPatternGenerator(entity) ? 2 : 1;
}

std::string whyNoSource(const Topology &topology)
{
	const auto has = [&](EntityKind kind) {
		return std::ranges::count(topology.entities, kind, &Entity::kind) > 0;
	};

	if (has(EntityKind::MemoryToMemory) || has(EntityKind::ImageOutput))
		return "no sensor feeds this device; it reads its images from memory (memory-to-memory)";
	if (!has(EntityKind::ImageCapture))
		return "the device has no image capture node; if it should, "
		       "a sensor's driver may be missing or may have failed to probe";

	return "no sensor is linked to this device; "
	       "its driver may be missing or may have failed to probe";
}

} /* namespace */

/* A receiver whose sensor is missing has no incoming link either, but has a sink pad. */
bool makesImages(const Entity &entity)
{
	return entity.kind == EntityKind::Subdev && !entity.pads.empty() &&
	       (hasSourceFunction(entity) || std::ranges::all_of(entity.pads, &Pad::isSource));
}

bool isPatternGenerator(const Entity &entity)
{
	return entity.kind == EntityKind::Subdev && busAddress(entity.name).empty() && !hasSourceFunction(entity);
}

std::vector<unsigned int> Path::entities(const Topology &topology) const
{
	std::vector<unsigned int> result;
	result.reserve(links.size() + 1);
	for (unsigned int link : links)
		result.push_back(topology.links[link].source.entity);
	result.push_back(node);
	return result;
}

std::set<PadRef> Path::pads(const Topology &topology) const
{
	std::set<PadRef> result;
	for (unsigned int link : links)
		result.insert({ topology.links[link].source, topology.links[link].sink });
	return result;
}

std::string Path::toString(const Topology &topology) const
{
	std::string text;
	for (unsigned int link : links)
		text += concat(topology.padName(topology.links[link].source), " -> ", topology.links[link].sink.index,
			       ':');
	return concat(text, '\'', topology.entities[node].name, '\'');
}

SourceSearch findSources(const Topology &topology)
{
	const ImageGraph graph(topology, {});
	SourceSearch search;

	const bool hasSubdevs = std::ranges::count(topology.entities, EntityKind::Subdev, &Entity::kind);

	for (unsigned int i = 0; i < topology.entities.size(); i++) {
		const Entity &entity = topology.entities[i];

		if (!entity.problem.empty())
			search.passedOver.push_back({ i, entity.problem, true });

		if (entity.kind == EntityKind::ImageCapture && !hasSubdevs)
			search.sources.push_back({ i, { Path{ {}, i } } });

		if (graph.isFed(i) || !makesImages(entity))
			continue;

		std::vector<Path> paths = graph.cover(i);
		if (paths.empty())
			search.passedOver.push_back(
				{ i, concat("no path leads from '", entity.name, "' to an image capture node") });
		else
			search.sources.push_back({ i, std::move(paths) });
	}

	std::ranges::stable_sort(search.sources, {},
				 [&](const Source &source) { return sourceOrder(topology.entities[source.entity]); });

	if (search.sources.empty() && search.passedOver.empty())
		search.passedOver.push_back({ std::nullopt, whyNoSource(topology) });

	return search;
}

std::vector<Path> coveringPaths(const Topology &topology, unsigned int source, const std::set<PadRef> &avoid)
{
	return ImageGraph(topology, avoid).cover(source);
}

std::vector<Path> allPaths(const Topology &topology, const Source &source, unsigned int limit)
{
	std::vector<Path> paths = source.paths;
	ImageGraph(topology, {}).addOtherPaths(source.entity, paths, limit);
	return paths;
}

} /* namespace libcamera::padwalk */
