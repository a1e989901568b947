/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Streams, and the routes that carry them through subdevs
 */

#pragma once

#include <map>
#include <optional>
#include <ostream>
#include <set>
#include <vector>

#include "padwalk/graph/link_index.h"
#include "padwalk/graph/topology.h"

namespace libcamera::padwalk {

/* A pad of a subdev without routing has stream 0 alone. */
struct PadStream {
	PadStream(unsigned int padIndex = 0, unsigned int streamId = 0) : pad(padIndex), stream(streamId) {}

	unsigned int pad;
	unsigned int stream;

	auto operator<=>(const PadStream &) const = default;
};

struct StreamRef {
	PadRef pad;
	unsigned int stream = 0;

	PadStream inEntity() const { return { pad.index, stream }; }

	auto operator<=>(const StreamRef &) const = default;
};

struct Route {
	PadStream sink;
	PadStream source;

	bool operator==(const Route &) const = default;
};

/* The active routes of one subdev. */
using RoutingTable = std::vector<Route>;
/* By entity, for the subdevs that show a table. */
using RoutingTables = std::map<unsigned int, RoutingTable>;

/* "0/1 -> 4/0", as media-ctl writes it. */
std::ostream &operator<<(std::ostream &out, const Route &route);

std::set<unsigned int> streamsOn(const Topology &topology, const RoutingTables &tables, const PadRef &pad);

/* What \a stream on \a sink becomes on \a sourcePad; unset if no route leads there. */
std::optional<unsigned int> followRoute(const RoutingTables &tables, const PadRef &sink, unsigned int stream,
					unsigned int sourcePad);

/* How many entities that come before the sink of \a link are linked to the same source pad. */
unsigned int rankOnSourcePad(const Topology &topology, unsigned int link);

/*
 * The pads that the kernel takes into a pipeline with the \a start pads, and so
 * validates. A multiplexer's idle inputs are left out unless they must connect.
 */
std::set<PadRef> pipelinePads(const Topology &topology, const RoutingTables &tables, std::set<PadRef> start);
std::set<PadRef> pipelinePads(const Topology &topology, const LinkIndex &index, const RoutingTables &tables,
			      std::set<PadRef> start);

enum class OtherRoutes {
	Keep,
	Drop,
};

struct PathRouting {
	/* The new tables of the subdevs whose routes change. */
	RoutingTables changed;
	/* By link, the stream that carries the source's images. */
	std::map<unsigned int, unsigned int> streams;
	/* How many working routes of other sources had to go. */
	unsigned int displaced = 0;

	unsigned int streamOf(unsigned int link) const { return streams.contains(link) ? streams.at(link) : 0; }
};

/*
 * Routes a source's images along \a links, each of which comes after the one
 * that feeds it. Where the first video node takes a particular stream, that is
 * the \a nodeStream. Routes that the kernel would reject are dropped in any case.
 */
PathRouting routePath(const Topology &topology, RoutingTables tables, const std::vector<unsigned int> &links,
		      std::optional<unsigned int> nodeStream = {}, OtherRoutes others = OtherRoutes::Keep);

} /* namespace libcamera::padwalk */
