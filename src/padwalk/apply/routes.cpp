/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Routes a set-up's stream, and keeps the others in its pipeline valid
 */

#include "padwalk/apply/routes.h"

#include <algorithm>

#include "padwalk/apply/snapshot.h"
#include "padwalk/base/log.h"
#include "padwalk/explore/node_probe.h"
#include "padwalk/explore/subdev_config.h"
#include "padwalk/graph/link_check.h"
#include "padwalk/kernel/routing_tables.h"

namespace libcamera::padwalk {

namespace {

RoutingTables merged(RoutingTables changed, const RoutingTables &tables)
{
	changed.insert(tables.begin(), tables.end());
	return changed;
}

/* The source's embedded data joins the pipeline wherever it meets the images again. */
std::set<PadRef> padsInPipeline(const Topology &topology, const RoutingTables &tables, const Setup &setup)
{
	std::set<PadRef> start = setup.pads;
	for (const Link &link : topology.links) {
		if (link.enabled && link.source.entity == setup.sourcePad.entity)
			start.insert(link.source);
	}

	return pipelinePads(topology, tables, std::move(start));
}

/* Setting routes discards the formats of every stream, so those of the routes that stay are written again. */
Status replaceTable(MediaNode &media, Topology &topology, Handles &handles, unsigned int entity,
		    const RoutingTable &table)
{
	Result<Snapshot> before = takeSnapshot(handles, { entity });
	Status status = before ? (*handles.subdev(entity))->setRoutes(Which::Active, table) : before.error();
	if (status.code() == -EBUSY)
		return failure(-EBUSY, '\'', topology.entities[entity].name, "' takes no new route while it streams");
	if (!status.ok())
		return status;

	before->routes.clear();
	return restoreSnapshot(media, topology, handles, *before);
}

/* These return whether they have written anything. */
Result<bool> matchSubdev(Handles &handles, const StreamRef &sink, const BusFormat &input)
{
	const Result<BusFormat> present = handles.activeFormat(sink);
	if (!present || !checkLink(input, *present))
		return present || isUnsupported(present.code()) ? Result<bool>(false) : present.error();

	const SubdevConfig config{
		.entity = sink.pad.entity, .sinkPad = sink.pad.index, .sink = input, .sinkStream = sink.stream
	};
	const Result<BusFormat> reply =
		writeSink(**handles.subdev(sink.pad.entity), Which::Active, handles.topology(), config);
	return reply ? Result<bool>(true) : reply.error();
}

Result<bool> matchNode(Handles &handles, unsigned int entity, const BusFormat &input)
{
	const Result<VideoNode *> node = handles.node(entity);
	const Result<NodeFormat> present = node ? (*node)->format() : node.error();
	if (!present)
		return present.error();

	const Result<std::vector<CaptureFormat>> formats =
		NodeProbe(**node, handles.topology(), entity).captureFormats(input, {});
	if (!formats)
		return formats.error();

	const auto isPresent = [&](const CaptureFormat &format) {
		return format.node.format.fourcc == present->fourcc && format.size() == present->size;
	};
	if (std::ranges::any_of(*formats, isPresent))
		return false;

	const NodeFormat &wanted = formats->front().node.format;
	const Result<NodeFormat> reply = (*node)->setFormat(wanted);
	if (!reply)
		return reply.error();
	if (reply->fourcc != wanted.fourcc || reply->size != wanted.size)
		return failure(-EPIPE, handles.topology().padName({ entity, 0 }), " does not take ", wanted,
			       ": it answers ", *reply);

	return true;
}

Result<bool> matchStream(Handles &handles, const Link &link, unsigned int stream)
{
	/* The kernel passes a link whose format cannot be read. */
	const Result<BusFormat> input = handles.activeFormat({ link.source, stream });
	if (!input)
		return isUnsupported(input.code()) ? Result<bool>(false) : input.error();

	return handles.topology().entities[link.sink.entity].kind == EntityKind::Subdev
		       ? matchSubdev(handles, { link.sink, stream }, *input)
		       : matchNode(handles, link.sink.entity, *input);
}

/* The links and streams in the pipeline that the set-up does not write. */
std::vector<std::pair<const Link *, unsigned int>> otherStreams(const Topology &topology, const RoutingTables &tables,
								const Setup &setup)
{
	const std::set<PadRef> pads = padsInPipeline(topology, tables, setup);
	std::vector<std::pair<const Link *, unsigned int>> others;

	for (const Link &link : topology.links) {
		const Entity &source = topology.entities[link.source.entity];
		const Entity &sink = topology.entities[link.sink.entity];
		if (!link.enabled || !pads.contains(link.sink) || source.kind != EntityKind::Subdev ||
		    source.deviceNode.empty() || sink.deviceNode.empty())
			continue;

		if (sink.kind == EntityKind::ImageCapture) {
			/* Which of several streams a node takes is for its own camera to know. */
			const std::set<unsigned int> streams = streamsOn(topology, tables, link.source);
			if (tables.contains(link.source.entity) && streams.size() == 1 &&
			    !setup.pads.contains(link.source))
				others.emplace_back(&link, *streams.begin());
		} else if (sink.kind == EntityKind::Subdev) {
			for (unsigned int stream : streamsOn(topology, tables, link.sink)) {
				const auto writes = [&](const SubdevConfig &config) {
					return config.entity == link.sink.entity &&
					       config.sinkEnd() == PadStream(link.sink.index, stream);
				};
				if (std::ranges::none_of(setup.subdevs, writes))
					others.emplace_back(&link, stream);
			}
		}
	}

	return others;
}

/* Each round carries the formats at least one link further. Until then, a link may refuse a stale one. */
Status matchOtherStreams(Handles &handles, const RoutingTables &tables, const Setup &setup)
{
	const auto others = otherStreams(handles.topology(), tables, setup);
	Status status;
	bool changed = true;

	for (size_t round = 0; changed && round <= others.size(); round++) {
		changed = false;
		status = {};

		for (const auto &[link, stream] : others) {
			const Result<bool> written = matchStream(handles, *link, stream);
			changed |= written && *written;
			if (!written)
				status = written.error();
		}
	}

	return status;
}

Result<PathRouting> writeRoutes(MediaNode &media, Topology &topology, Handles &handles, Setup &setup,
				OtherRoutes others)
{
	const Result<RoutingTables> tables = readRoutingTables(handles, setup.links);
	if (!tables)
		return tables.error();

	PathRouting routing = assignStreams(topology, *tables, setup, others);
	for (const auto &[entity, table] : routing.changed) {
		if (Status status = replaceTable(media, topology, handles, entity, table); !status.ok())
			return status.error();
	}

	/* With hidden routes a stream may not be in the pipeline at all, so STREAMON has the last word. */
	const Status status = matchOtherStreams(handles, merged(routing.changed, *tables), setup);
	const bool refused = status.code() == -EPIPE || isUnsupported(status.code());
	if (!status.ok() && !(refused && (tables->empty() || others == OtherRoutes::Drop)))
		return status.error();

	return routing;
}

} /* namespace */

std::set<unsigned int> entitiesInPipeline(const Topology &topology, const RoutingTables &tables, const Setup &setup)
{
	Setup routed = setup;
	const PathRouting routing = assignStreams(topology, tables, routed);

	std::set<unsigned int> entities;
	for (const PadRef &pad : padsInPipeline(withLinksOf(topology, setup), merged(routing.changed, tables), setup))
		entities.insert(pad.entity);
	return entities;
}

Result<PathRouting> setRoutes(MediaNode &media, Topology &topology, Handles &handles, Setup &setup)
{
	Result<PathRouting> routing = writeRoutes(media, topology, handles, setup, OtherRoutes::Keep);

	/* Drivers refuse a routing table with ENXIO, EINVAL or E2BIG. */
	const int code = routing.code();
	if (setup.sharesPads || (code != -EPIPE && code != -ENXIO && code != -EINVAL && code != -E2BIG))
		return routing;

	LOG(Padwalk, Info) << "Dropping the routes of other cameras: " << routing.error().message;
	return writeRoutes(media, topology, handles, setup, OtherRoutes::Drop);
}

} /* namespace libcamera::padwalk */
