/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The paths that take the fewest changes to a device
 */

#include "apps/padwalk/diagnose/nearest_path.h"

#include <algorithm>
#include <map>
#include <set>

namespace libcamera::padwalk {

namespace {

std::vector<unsigned int> picturePads(const DeviceState &state, unsigned int entity, std::vector<unsigned int> pads)
{
	std::erase_if(pads, [&](unsigned int index) {
		const BusFormat *format = state.firstFormat({ entity, index });
		return !format || format->size.isNull() || isMetadata(*format);
	});

	return pads;
}

/* That of the end if the \a pad is not among the sorted \a pads. */
size_t placeAmong(const std::vector<unsigned int> &pads, unsigned int pad)
{
	const auto found = std::ranges::lower_bound(pads, pad);
	return found != pads.end() && *found == pad ? found - pads.begin() : pads.size();
}

bool isFed(const Evidence &evidence, const PadRef &sink)
{
	const auto isEnabled = [&](unsigned int link) { return evidence.topology.links[link].enabled; };
	return std::ranges::any_of(evidence.index->linksAt(sink), isEnabled);
}

/* Search states are told apart by the stream too; it is unset once a route is missing. */
struct Step {
	Path path;
	std::optional<unsigned int> stream;
};

using Way = std::pair<PathCost, Path>;

/* Working out routes takes long, so it is done only if one of those ways could be the cheapest. */
void priceRoutes(const Evidence &evidence, std::vector<Way> &ways)
{
	for (auto &[cost, path] : ways)
		cost.routes = !isRouted(evidence, path);

	if (std::ranges::any_of(ways, [](const Way &way) { return !way.first.routes && !way.first.deadLinks; }))
		std::erase_if(ways, [](const Way &way) { return way.first.routes; });

	for (auto &[cost, path] : ways) {
		if (!cost.routes)
			continue;

		const PathRouting routing = routingOf(evidence, path);
		cost.displaced = routing.displaced;
		cost.routes = routing.changed.empty() ? path.links.size() : routing.changed.size();
	}
}

} /* namespace */

Crossings::Crossings(const Evidence &evidence, const PadRef &sink) : state_(evidence.state), sink_(sink)
{
	const LinkIndex::Indices &sources = evidence.index->sourcePads(sink.entity);
	const bool hasOneWay =
		sources.size() == 1 && state_.firstFormat(sink) && state_.firstFormat({ sink.entity, sources[0] });
	if (hasOneWay || state_.routes.contains(sink.entity) || state_.cutOff.contains(sink.entity))
		return;

	sinks_ = picturePads(state_, sink.entity, evidence.index->sinkPads(sink.entity));
	sources_ = picturePads(state_, sink.entity, sources);
}

Crossing Crossings::to(unsigned int sourcePad) const
{
	if ((!sinks_.empty() && !state_.firstFormat(sink_)) ||
	    (!sources_.empty() && !state_.firstFormat({ sink_.entity, sourcePad })))
		return Crossing::WithoutFormat;

	const bool paired = placeAmong(sinks_, sink_.index) == placeAmong(sources_, sourcePad);
	return sinks_.size() > 1 && sinks_.size() == sources_.size() && !paired ? Crossing::Unlikely : Crossing::Open;
}

bool isRouted(const Evidence &evidence, const Path &path)
{
	const std::vector<Link> &links = evidence.topology.links;
	std::optional<unsigned int> stream = 0;

	for (size_t i = 1; i < path.links.size() && stream; i++)
		stream = followRoute(evidence.state.routes, links[path.links[i - 1]].sink, *stream,
				     links[path.links[i]].source.index);

	return stream && (path.links.empty() || evidence.nodeStream(path.links.back()).value_or(*stream) == *stream);
}

PathRouting routingOf(const Evidence &evidence, const Path &path)
{
	const std::vector<Link> &links = evidence.topology.links;

	/* routePath() copies the tables, and looks only at those on the path and at what feeds them. */
	RoutingTables tables;
	const auto take = [&](unsigned int entity) {
		const auto table = evidence.state.routes.find(entity);
		if (table != evidence.state.routes.end())
			tables.insert(*table);
		return table != evidence.state.routes.end();
	};

	for (unsigned int entity : path.entities(evidence.topology)) {
		if (!take(entity))
			continue;

		for (unsigned int link : evidence.index->linksInto(entity))
			take(links[link].source.entity);
	}

	return routePath(evidence.topology, std::move(tables), path.links, evidence.nodeStream(path.links.back()));
}

std::optional<unsigned int> parameterLink(const Evidence &evidence, unsigned int entity)
{
	const Topology &topology = evidence.topology;
	for (unsigned int link : evidence.index->linksInto(entity)) {
		if (topology.entities[topology.links[link].source.entity].kind == EntityKind::MetadataOutput)
			return link;
	}

	return std::nullopt;
}

std::optional<unsigned int> neededParameters(const Evidence &evidence, unsigned int entity)
{
	const bool optional =
		evidence.quirks.ofDriver(evidence.topology.driver, Quirk::ParametersOptional).value_or(true);
	return optional ? std::nullopt : parameterLink(evidence, entity);
}

std::vector<unsigned int> rivalsOf(const Evidence &evidence, unsigned int link)
{
	const Topology &topology = evidence.topology;
	const Link &ours = topology.links[link];

	/* Without routes, the inputs of an entity with one output exclude each other. */
	const bool isMultiplexer = !evidence.state.routes.contains(ours.sink.entity) &&
				   evidence.index->sourcePads(ours.sink.entity).size() == 1;
	const bool singleNode = evidence.quirks.ofDriver(topology.driver, Quirk::SingleNode).value_or(false) &&
				!evidence.nodeStream(link);

	const auto canGo = [&](unsigned int index) {
		const Link &other = topology.links[index];
		return other.enabled && !other.immutable && index != link &&
		       topology.entities[other.source.entity].kind != EntityKind::MetadataOutput;
	};

	const LinkIndex &lists = *evidence.index;
	std::set<unsigned int> rivals;

	for (unsigned int index : isMultiplexer ? lists.linksInto(ours.sink.entity) : lists.linksAt(ours.sink)) {
		if (canGo(index))
			rivals.insert(index);
	}
	for (unsigned int index : lists.linksAt(ours.source)) {
		if (canGo(index) && (singleNode || neededParameters(evidence, topology.links[index].sink.entity)))
			rivals.insert(index);
	}

	return { rivals.begin(), rivals.end() };
}

std::vector<std::pair<PathCost, Path>> cheapestPaths(const Evidence &evidence, unsigned int source,
						     std::optional<unsigned int> node,
						     const std::function<bool(unsigned int entity)> &avoid)
{
	const Topology &topology = evidence.topology;
	const auto isOpen = [&](const Link &link) {
		return (link.enabled || !link.immutable) && !evidence.state.carriesMetadata(link.source) &&
		       !(avoid && avoid(link.sink.entity));
	};
	const auto isUnusable = [&](unsigned int link) {
		return evidence.state.fromDump ? evidence.index->isUnusable(link) : topology.links[link].unusable;
	};

	std::multimap<PathCost, Step> queue = { { {}, { Path{ {}, source }, 0 } } };
	std::set<std::pair<PadRef, std::optional<unsigned int>>> reached;
	std::vector<Way> paths;

	while (!queue.empty()) {
		const auto entry = queue.extract(queue.begin());
		const auto &[path, stream] = entry.mapped();

		const Link *last = path.links.empty() ? nullptr : &topology.links[path.links.back()];
		if (last && !reached.emplace(last->sink, stream).second)
			continue;

		const EntityKind kind = topology.entities[path.node].kind;
		if (kind == EntityKind::ImageCapture && node.value_or(path.node) == path.node)
			paths.emplace_back(entry.key(), path);
		if (kind == EntityKind::ImageCapture || (last && kind != EntityKind::Subdev))
			continue;

		const std::vector<unsigned int> visited = path.entities(topology);
		const auto crossings = last ? std::optional(Crossings(evidence, last->sink)) : std::nullopt;

		for (unsigned int index : evidence.index->linksFrom(path.node)) {
			const Link &link = topology.links[index];
			if (!isOpen(link) || std::ranges::count(visited, link.sink.entity))
				continue;

			Step next = { { path.links, link.sink.entity }, stream };
			next.path.links.push_back(index);
			if (last && stream)
				next.stream =
					followRoute(evidence.state.routes, last->sink, *stream, link.source.index);

			PathCost cost = entry.key();
			cost.routes += stream && !next.stream;
			cost.links += link.enabled ? 0 : 1 + isFed(evidence, link.sink);
			cost.deadLinks += !link.enabled && isUnusable(index);
			cost.doubts += crossings && crossings->to(link.source.index) != Crossing::Open;
			queue.emplace(cost, std::move(next));
		}
	}

	priceRoutes(evidence, paths);
	std::ranges::stable_sort(paths, {}, &Way::first);
	std::set<unsigned int> nodes;
	std::erase_if(paths, [&](const auto &way) { return !nodes.insert(way.second.node).second; });
	return paths;
}

std::optional<Path> nearestPath(const Evidence &evidence, unsigned int source, std::optional<unsigned int> node)
{
	const std::vector<Way> ways = cheapestPaths(evidence, source, node);
	return ways.empty() ? std::nullopt : std::optional(ways.front().second);
}

} /* namespace libcamera::padwalk */
