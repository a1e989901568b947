/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Streams, and the routes that carry them through subdevs
 */

#include "padwalk/graph/routing.h"

#include <algorithm>

namespace libcamera::padwalk {

namespace {

bool takesParameters(const Topology &topology, const LinkIndex &index, const PadRef &sink)
{
	return std::ranges::any_of(index.linksAt(sink), [&](unsigned int link) {
		return topology.entities[topology.links[link].source.entity].kind == EntityKind::MetadataOutput;
	});
}

/* The pads on the other side of its entity that a \a pad is known to lead to. */
std::vector<unsigned int> padsAcross(const Topology &topology, const LinkIndex &index, const RoutingTables &tables,
				     const PadRef &pad)
{
	const std::vector<Pad> &pads = topology.entities[pad.entity].pads;
	const bool isSource = pads[pad.index].isSource;
	std::vector<unsigned int> across;

	if (const auto table = tables.find(pad.entity); table != tables.end()) {
		for (const Route &route : table->second) {
			if (route.sink.pad != pad.index && route.source.pad != pad.index)
				continue;

			const unsigned int other = route.sink.pad == pad.index ? route.source.pad : route.sink.pad;
			if (other < pads.size() && pads[other].isSource != isSource)
				across.push_back(other);
		}

		return across;
	}

	const LinkIndex::Indices &sinks = index.sinkPads(pad.entity);
	const LinkIndex::Indices &sources = index.sourcePads(pad.entity);
	const auto takesImages = [&](unsigned int sink) {
		return !takesParameters(topology, index, { pad.entity, sink });
	};
	if (std::ranges::count_if(sinks, takesImages) == 1)
		return isSource ? sinks : sources;

	/*
	 * Routes may be hidden. Several inputs are sure to meet only at a single
	 * output, and only if they have links.
	 */
	if (sources.size() != 1)
		return {};
	if (!isSource)
		return sources;

	for (unsigned int sink : sinks) {
		for (unsigned int link : index.linksAt({ pad.entity, sink })) {
			if (topology.links[link].enabled || pads[sink].mustConnect)
				across.push_back(sink);
		}
	}

	return across;
}

/* The kernel rejects a sink stream that nothing feeds, and one for a metadata node wants a format there. */
void dropIdleRoutes(const Topology &topology, const RoutingTables &tables, unsigned int entity, const PadStream &ours,
		    RoutingTable &table)
{
	const auto isOurs = [&](const Route &route) { return route.sink == ours; };
	if (std::ranges::all_of(table, isOurs))
		return;

	std::set<PadStream> fed;
	std::set<unsigned int> metadataPads;

	for (const Link &link : topology.links) {
		if (link.enabled && link.sink.entity == entity) {
			for (unsigned int stream : streamsOn(topology, tables, link.source))
				fed.emplace(link.sink.index, stream);
		}
		if (link.enabled && link.source.entity == entity &&
		    topology.entities[link.sink.entity].kind == EntityKind::MetadataCapture)
			metadataPads.insert(link.source.index);
	}

	std::erase_if(table, [&](const Route &route) {
		return !isOurs(route) && (!fed.contains(route.sink) || metadataPads.contains(route.source.pad));
	});
}

/* For a pad that can carry several streams: the \a preferred one, the present one, or the first that is free. */
unsigned int freeStream(const RoutingTable &table, const PadStream &sink, unsigned int sourcePad,
			std::optional<unsigned int> preferred)
{
	const auto isFree = [&](unsigned int stream) {
		return std::ranges::none_of(table, [&](const Route &route) {
			return route.source == PadStream(sourcePad, stream) && route.sink != sink;
		});
	};

	if (preferred && isFree(*preferred))
		return *preferred;

	for (const Route &route : table) {
		if (route.sink == sink && route.source.pad == sourcePad)
			return route.source.stream;
	}

	unsigned int stream = 0;
	while (!isFree(stream))
		stream++;
	return stream;
}

} /* namespace */

std::ostream &operator<<(std::ostream &out, const Route &route)
{
	return out << route.sink.pad << '/' << route.sink.stream << " -> " << route.source.pad << '/'
		   << route.source.stream;
}

std::set<unsigned int> streamsOn(const Topology &topology, const RoutingTables &tables, const PadRef &pad)
{
	const auto table = tables.find(pad.entity);
	if (table == tables.end())
		return { 0 };

	std::set<unsigned int> streams;
	for (const Route &route : table->second) {
		const PadStream &end =
			topology.entities[pad.entity].pads[pad.index].isSource ? route.source : route.sink;
		if (end.pad == pad.index)
			streams.insert(end.stream);
	}

	return streams;
}

std::optional<unsigned int> followRoute(const RoutingTables &tables, const PadRef &sink, unsigned int stream,
					unsigned int sourcePad)
{
	const auto table = tables.find(sink.entity);
	if (table == tables.end())
		return 0;

	for (const Route &route : table->second) {
		if (route.sink == PadStream(sink.index, stream) && route.source.pad == sourcePad)
			return route.source.stream;
	}

	return std::nullopt;
}

unsigned int rankOnSourcePad(const Topology &topology, unsigned int link)
{
	return std::ranges::count_if(topology.links, [&](const Link &other) {
		return other.source == topology.links[link].source &&
		       other.sink.entity < topology.links[link].sink.entity;
	});
}

std::set<PadRef> pipelinePads(const Topology &topology, const RoutingTables &tables, std::set<PadRef> start)
{
	return pipelinePads(topology, LinkIndex(topology), tables, std::move(start));
}

/* A pipeline spreads over enabled links in both directions, and across entities. */
std::set<PadRef> pipelinePads(const Topology &topology, const LinkIndex &index, const RoutingTables &tables,
			      std::set<PadRef> start)
{
	std::set<PadRef> pads = std::move(start);
	std::vector<PadRef> queue(pads.begin(), pads.end());
	const auto visit = [&](const PadRef &pad) {
		if (pads.insert(pad).second)
			queue.push_back(pad);
	};

	while (!queue.empty()) {
		const PadRef pad = queue.back();
		queue.pop_back();

		for (unsigned int number : index.linksAt(pad)) {
			if (const Link &link = topology.links[number]; link.enabled)
				visit(link.source == pad ? link.sink : link.source);
		}

		for (unsigned int other : padsAcross(topology, index, tables, pad))
			visit({ pad.entity, other });
	}

	return pads;
}

PathRouting routePath(const Topology &topology, RoutingTables tables, const std::vector<unsigned int> &links,
		      std::optional<unsigned int> nodeStream, OtherRoutes others)
{
	PathRouting result;
	/* By entity, where the images enter it and the routes that they take. */
	std::map<unsigned int, PadStream> entries;
	RoutingTables ours;

	for (unsigned int index : links) {
		const Link &link = topology.links[index];
		const unsigned int entity = link.source.entity;
		unsigned int stream = 0;

		if (entries.contains(entity) && tables.contains(entity)) {
			const PadStream sink = entries[entity];
			const auto isOurs = [&](const Route &route) {
				return std::ranges::count(ours[entity], route) > 0;
			};

			RoutingTable table = tables[entity];
			if (others == OtherRoutes::Drop)
				std::erase_if(table, [&](const Route &route) { return route.sink != sink; });
			else
				dropIdleRoutes(topology, tables, entity, sink, table);

			if (tables.contains(link.sink.entity))
				stream = freeStream(table, sink, link.source.index, nodeStream);
			else if (topology.entities[link.sink.entity].kind == EntityKind::ImageCapture)
				stream = nodeStream.value_or(0);

			const Route wanted{ sink, { link.source.index, stream } };
			ours[entity].push_back(wanted);

			result.displaced += std::ranges::count_if(table, [&](const Route &route) {
				return route.source == wanted.source && route.sink != sink;
			});
			std::erase_if(table, [&](const Route &route) {
				return !isOurs(route) && (route.sink == sink || route.source == wanted.source);
			});
			if (!std::ranges::count(table, wanted))
				table.push_back(wanted);

			if (table != tables[entity])
				result.changed[entity] = tables[entity] = table;
		}

		result.streams[index] = stream;
		entries[link.sink.entity] = { link.sink.index, stream };
	}

	return result;
}

} /* namespace libcamera::padwalk */
