/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Writing a setup to a device
 */

#include "padwalk/apply/apply.h"

#include <algorithm>
#include <errno.h>

#include "padwalk/apply/routes.h"
#include "padwalk/apply/snapshot.h"
#include "padwalk/apply/source.h"
#include "padwalk/base/code_formats.h"
#include "padwalk/base/log.h"
#include "padwalk/explore/node_probe.h"
#include "padwalk/explore/picture.h"
#include "padwalk/explore/subdev_config.h"
#include "padwalk/graph/link_check.h"
#include "padwalk/kernel/routing_tables.h"

namespace libcamera::padwalk {

namespace {

/* UYVY8_2X8 and UYVY8_1X16 differ on the bus alone. */
bool sameSamples(const BusFormat &a, const BusFormat &b)
{
	const auto samples = [](uint32_t code) {
		const std::string name = busCodeName(code);
		return name.substr(0, name.rfind('_'));
	};
	return a.size == b.size && (a.code == b.code || samples(a.code) == samples(b.code));
}

/* Writes one setup to a device. */
class Applier
{
public:
	Applier(MediaNode &media, Topology &topology, Handles &handles, Setup setup)
		: media_(media), topology_(topology), handles_(handles), setup_(std::move(setup))
	{
	}

	Result<std::vector<NodeFormat>> run(const Snapshot &before);

private:
	bool isUsed(const PadRef &pad) const { return setup_.pads.contains(pad); }
	const Link *linkInto(const PadRef &sink) const;
	unsigned int streamOf(const Link &link) const { return routing_.streamOf(&link - topology_.links.data()); }
	Result<BusFormat> formatInto(const Link &link)
	{
		return handles_.activeFormat({ link.source, streamOf(link) });
	}
	Error mismatch(const Link &link, const Mismatch &values) const;

	Status setLinks();
	Status setSourceAndRoutes();
	Status setSubdev(SubdevConfig config);
	Result<NodeFormat> setNode(const NodeConfig &config);
	Status scaleInNode(VideoNode &node, const NodeConfig &config);
	Status checkLinks();
	NodeFormat picture(unsigned int node, const NodeFormat &format) const;

	MediaNode &media_;
	Topology &topology_;
	Handles &handles_;
	Setup setup_;
	PathRouting routing_;

	/* As the drivers answered. */
	BusFormat source_;
	std::map<unsigned int, SubdevConfig> subdevs_;
};

const Link *Applier::linkInto(const PadRef &sink) const
{
	for (unsigned int link : setup_.links) {
		if (topology_.links[link].sink == sink)
			return &topology_.links[link];
	}

	const auto idle = std::ranges::find_if(topology_.links,
					       [&](const Link &link) { return link.enabled && link.sink == sink; });
	return idle == topology_.links.end() ? nullptr : &*idle;
}

Error Applier::mismatch(const Link &link, const Mismatch &values) const
{
	return failure(-EPIPE, "the ", values.attribute, " differs on the link ",
		       topology_.linkName(&link - topology_.links.data()), ": ", values.sourceValue, " against ",
		       values.sinkValue);
}

Status Applier::setLinks()
{
	for (bool enable : { false, true }) {
		for (unsigned int link : enable ? setup_.enableLinks : setup_.disableLinks) {
			if (topology_.links[link].enabled == enable) {
				if (enable)
					LOG(Padwalk, Debug)
						<< "The link " << topology_.linkName(link) << " is enabled already";
				continue;
			}
			if (Status status = media_.setLink(topology_, link, enable); !status.ok())
				return status;
		}
	}

	/* A driver that refuses this has a use for the link, or is busy with another camera. */
	for (unsigned int link : strayLinksOf(topology_, setup_)) {
		if (const Status status = media_.setLink(topology_, link, false); !status.ok())
			LOG(Padwalk, Debug) << status.error().message;
	}

	return {};
}

Status Applier::setSourceAndRoutes()
{
	const Result<BusFormat> format = setSource(handles_, setup_);
	if (!format)
		return format.error();

	source_ = *format;
	flipBayerOrders(setup_, *bayerFlipsBetween(setup_.sourceFormat.code, source_.code));

	Result<PathRouting> routing = setRoutes(media_, topology_, handles_, setup_);
	if (routing)
		routing_ = std::move(*routing);
	return routing.error();
}

Status Applier::setSubdev(SubdevConfig config)
{
	const PadRef sinkPad{ config.entity, config.sinkPad };
	const Link *link = linkInto(sinkPad);
	if (!link)
		return {};

	const Result<Subdev *> opened = handles_.subdev(config.entity);
	const Result<BusFormat> input = formatInto(*link);
	if (!opened || !input)
		return opened ? input.error() : opened.error();

	/* Where the subdev passes a property on unchanged, use the ACTIVE input's rather than the one from TRY. */
	if (config.source.code == config.sink.code)
		config.source.code = input->code;
	if (config.source.field == config.sink.field)
		config.source.field = input->field;
	if (busCodeKind(config.source.code) == busCodeKind(input->code))
		config.source.colorimetry = input->colorimetry;
	config.sink = *input;

	Subdev &subdev = **opened;
	const Result<BusFormat> sink = writeSink(subdev, Which::Active, topology_, config);
	if (!sink)
		return sink.error();
	if (Status status = writeSelections(subdev, Which::Active, config); !status.ok() || !config.sourcePad)
		return status;

	Result<BusFormat> source = writeSource(subdev, Which::Active, config);
	if (source && source->field != config.source.field &&
	    subdev.setFormat(Which::Active, config.sourceEnd(), config.source))
		source = subdev.format(Which::Active, config.sourceEnd());
	if (!source)
		return source.error();
	if (!sameSamples(*source, config.source))
		return failure(-EPIPE, topology_.padName({ config.entity, *config.sourcePad }), " does not give ",
			       config.source, ": it answers ", *source);

	config.source = *source;
	subdevs_[config.entity] = config;
	return {};
}

Status Applier::scaleInNode(VideoNode &node, const NodeConfig &config)
{
	for (auto [target, size] :
	     { std::pair(V4L2_SEL_TGT_CROP, *config.scaleFrom), std::pair(V4L2_SEL_TGT_COMPOSE, config.format.size) }) {
		const Result<Rectangle> reply = node.setSelection(target, Rectangle(size));
		if (!reply)
			return reply.error();
		if (reply->size() != size)
			return failure(-EPIPE, topology_.padName({ config.entity, 0 }), " does not select ", size,
				       ": it answers ", reply->size());
	}

	return {};
}

Result<NodeFormat> Applier::setNode(const NodeConfig &config)
{
	const Result<VideoNode *> node = handles_.node(config.entity);
	if (!node)
		return node.error();

	NodeFormat wanted = config.format;
	const Link *link = setup_.kind == SourceKind::NodeCentric ? nullptr : linkInto({ config.entity, 0 });
	std::optional<BusFormat> input;

	if (link) {
		const Result<BusFormat> format = formatInto(*link);
		if (!format)
			return format.error();

		input = *format;
		if (pixelFormatKind(toPixelFormat(wanted.fourcc)) == busCodeKind(input->code))
			wanted.colorimetry = input->colorimetry;
	}

	Result<NodeFormat> reply = (*node)->setFormat(wanted);
	if (!reply)
		return reply;

	/* Some drivers round the width up to the padded line length. */
	const NodeFormat answer = *reply;
	if (isPadded(answer.size, wanted.size))
		reply->size = wanted.size;

	if (reply->fourcc != wanted.fourcc || reply->size != wanted.size || !isValidLayout(answer))
		return failure(-EPIPE, topology_.padName({ config.entity, 0 }), " does not take ", wanted,
			       ": it answers ", answer, " with a stride of ", answer.planes[0].stride);

	if (config.scaleFrom) {
		if (Status status = scaleInNode(**node, config); !status.ok())
			return status.error();
	} else if (input) {
		/* Drivers without interlacing always answer V4L2_FIELD_NONE, and mostly do not validate the field. */
		if (reply->field == V4L2_FIELD_NONE)
			input->field = V4L2_FIELD_NONE;
		if (const std::optional<Mismatch> values = checkLink(*input, *reply))
			return mismatch(*link, *values);
	}

	return reply;
}

/* A later write may have changed an earlier pad. */
Status Applier::checkLinks()
{
	for (unsigned int index : setup_.links) {
		const Link &link = topology_.links[index];
		if (topology_.entities[link.sink.entity].kind != EntityKind::Subdev)
			continue;

		const Result<BusFormat> source = formatInto(link);
		const Result<BusFormat> sink = handles_.activeFormat({ link.sink, streamOf(link) });
		if (!source || !sink)
			return source ? sink.error() : source.error();
		if (const std::optional<Mismatch> values = checkLink(*source, *sink))
			return mismatch(link, *values);
	}

	return {};
}

NodeFormat Applier::picture(unsigned int node, const NodeFormat &format) const
{
	if (setup_.kind == SourceKind::NodeCentric || !isUsed({ node, 0 }))
		return format;

	std::vector<SubdevConfig> subdevs;
	for (const Link *link = linkInto({ node, 0 }); link && subdevs_.contains(link->source.entity);) {
		const SubdevConfig &config = subdevs_.at(link->source.entity);
		subdevs.insert(subdevs.begin(), config);
		link = linkInto({ config.entity, config.sinkPad });
	}

	return withPictureProperties(source_, subdevs, format);
}

Result<std::vector<NodeFormat>> Applier::run(const Snapshot &before)
{
	/* An idle branch that refuses may be unrouted, and is then not validated. */
	const auto matters = [this](const Error &error, const PadRef &sink) {
		return error.code && (isUsed(sink) || (error.code != -EPIPE && !isUnsupported(error.code)));
	};
	const bool hasGraph = setup_.kind != SourceKind::NodeCentric;

	Status status = setLinks();
	if (status.ok())
		status = setFlips(handles_, setup_, before);
	if (status.ok() && hasGraph)
		status = setSourceAndRoutes();
	if (!status.ok())
		return status.error();

	for (const SubdevConfig &config : setup_.subdevs) {
		if (const Status result = setSubdev(config); matters(result.error(), { config.entity, config.sinkPad }))
			return result.error();
	}

	std::vector<NodeFormat> formats;
	for (const NodeConfig &config : setup_.nodes) {
		const Result<NodeFormat> format = setNode(config);
		if (matters(format.error(), { config.entity, 0 }))
			return format.error();
		formats.push_back(format ? picture(config.entity, *format) : config.format);
	}

	if (setup_.interval && setup_.intervalPad)
		status = handles_.interval(*setup_.intervalPad, setup_.interval).error();
	if (status.ok() && hasGraph)
		status = checkLinks();
	if (!status.ok())
		return status.error();

	return formats;
}

} /* namespace */

Result<Snapshot> snapshotForSetup(MediaNode &media, Topology &topology, Handles &handles, const Setup &setup)
{
	std::set<unsigned int> entities = { setup.sourcePad.entity };
	for (const SubdevConfig &config : setup.subdevs)
		entities.insert(config.entity);

	/* Many sensors accept a new format while they stream, so check that the video nodes are idle. */
	for (const NodeConfig &config : setup.nodes) {
		const Result<VideoNode *> node = handles.node(config.entity);
		if (Status status = node ? (*node)->checkIdle() : node.error(); !status.ok())
			return status.error();
		entities.insert(config.entity);
	}

	if (Status status = media.refreshLinks(topology); !status.ok())
		return status.error();

	if (setup.kind != SourceKind::NodeCentric) {
		const Result<RoutingTables> tables = readRoutingTables(handles, setup.links);
		if (!tables)
			return tables.error();
		entities.merge(entitiesInPipeline(topology, *tables, setup));
	}

	return takeSnapshot(handles, entities);
}

Result<std::vector<NodeFormat>> writeSetup(MediaNode &media, Topology &topology, Handles &handles, const Setup &setup,
					   const Snapshot &before)
{
	return Applier(media, topology, handles, setup).run(before);
}

Error undoSetup(MediaNode &media, Topology &topology, Handles &handles, const Snapshot &before, const Error &reason)
{
	LOG(Padwalk, Debug) << "Restoring " << topology.deviceNode << ": " << reason.message;

	const Status restored = restoreSnapshot(media, topology, handles, before);
	return restored.ok() ? reason
			     : failure(reason.code, reason.message,
				       "; restoring the device failed too: ", restored.error().message);
}

Result<std::vector<NodeFormat>> applySetup(MediaNode &media, Topology &topology, Handles &handles, const Setup &setup,
					   const AfterApply &then)
{
	const Result<Snapshot> before = snapshotForSetup(media, topology, handles, setup);
	if (!before)
		return before.error();

	Result<std::vector<NodeFormat>> formats = writeSetup(media, topology, handles, setup, *before);
	if (const Status status = formats && then ? then(*formats) : formats.error(); !status.ok())
		return undoSetup(media, topology, handles, *before, status.error());
	return formats;
}

} /* namespace libcamera::padwalk */
