/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Writing a setup to a device
 */

#include "padwalk/apply/apply.h"

#include <algorithm>
#include <errno.h>

#include "padwalk/apply/snapshot.h"
#include "padwalk/base/code_formats.h"
#include "padwalk/explore/node_probe.h"
#include "padwalk/explore/picture.h"
#include "padwalk/explore/stage.h"
#include "padwalk/graph/link_check.h"
#include "padwalk/kernel/controls.h"
#include "padwalk/kernel/video_signal.h"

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

class Applier
{
public:
	Applier(MediaNode &media, Topology &topology, Handles &handles, const Setup &setup)
		: media_(media), topology_(topology), handles_(handles), setup_(setup) {}

	Result<std::vector<NodeFormat>> run();

private:
	bool isUsed(const PadRef &pad) const { return setup_.pads.contains(pad); }
	const Link *linkInto(const PadRef &sink) const;
	Result<BusFormat> padFormat(const PadRef &pad);
	Error mismatch(const Link &link, const Mismatch &values) const;

	Status setLinks();
	Status setFlips();
	Status adoptSignal(Subdev &subdev);
	Status setSource();
	Status setStage(Stage stage);
	Result<NodeFormat> setNode(const NodeSetting &setting);
	Status scaleInNode(VideoNode &node, const NodeSetting &setting);
	Status checkLinks();
	NodeFormat picture(unsigned int node, const NodeFormat &format) const;

	MediaNode &media_;
	Topology &topology_;
	Handles &handles_;
	const Setup &setup_;

	/* As the drivers answered. */
	BusFormat source_;
	std::map<unsigned int, Stage> stages_;
};

const Link *Applier::linkInto(const PadRef &sink) const
{
	for (unsigned int link : setup_.links) {
		if (topology_.links[link].sink == sink)
			return &topology_.links[link];
	}

	const auto idle = std::ranges::find_if(topology_.links, [&](const Link &link) {
		return link.enabled && link.sink == sink;
	});
	return idle == topology_.links.end() ? nullptr : &*idle;
}

Result<BusFormat> Applier::padFormat(const PadRef &pad)
{
	const Result<Subdev *> subdev = handles_.subdev(pad.entity);
	return subdev ? (*subdev)->format(Which::Active, pad.index) : subdev.error();
}

Error Applier::mismatch(const Link &link, const Mismatch &values) const
{
	return failure(-EPIPE, "the ", values.attribute, " differs on the link ",
		       topology_.linkName(&link - topology_.links.data()), ": ",
		       values.sourceValue, " against ", values.sinkValue);
}

Status Applier::setLinks()
{
	for (bool enable : { false, true }) {
		for (unsigned int link : enable ? setup_.enableLinks : setup_.disableLinks) {
			if (topology_.links[link].enabled == enable)
				continue;
			if (Status status = media_.setLink(topology_, link, enable); !status)
				return status;
		}
	}

	return {};
}

Status Applier::setFlips()
{
	if (!setup_.flips)
		return {};

	const Result<DeviceFile *> file = handles_.file(setup_.sourcePad.entity);
	if (!file)
		return file.error();

	for (auto [id, flip] : { std::pair(V4L2_CID_HFLIP, Transform::HFlip),
				 std::pair(V4L2_CID_VFLIP, Transform::VFlip) }) {
		const Result<int32_t> reply = setControl(**file, id, !!(*setup_.flips & flip));
		if (!reply)
			return failure(reply.code(), "cannot flip '", topology_.entities[setup_.sourcePad.entity].name,
				       "': ", reply.error().message);
	}

	return {};
}

Status Applier::adoptSignal(Subdev &subdev)
{
	const std::string &name = topology_.entities[setup_.sourcePad.entity].name;

	/* A decoder without a signal runs free; a digital receiver sends nothing. */
	if (setup_.kind == SourceKind::AnalogueVideo)
		return analogueSignal(subdev.file(), name, SignalAction::Adopt).error();
	if (setup_.kind != SourceKind::DigitalVideo)
		return {};

	const Result<VideoSignal> signal = digitalSignal(subdev.file(), name, SignalAction::Adopt);
	if (signal && !signal->problem.empty())
		return failure(-ENOLINK, signal->problem);
	return signal.error();
}

Status Applier::setSource()
{
	const PadRef &pad = setup_.sourcePad;
	const BusFormat &wanted = setup_.sourceFormat;

	const Result<Subdev *> opened = handles_.subdev(pad.entity);
	if (!opened)
		return opened.error();

	Subdev &subdev = **opened;
	if (Status status = adoptSignal(subdev); !status)
		return status;

	const auto write = [&]() -> Result<BusFormat> {
		Result<BusFormat> reply = subdev.setFormat(Which::Active, pad.index, wanted);
		if (!reply && !isUnsupported(reply.code()) && reply.code() != -EPERM)
			return reply;
		return subdev.format(Which::Active, pad.index);
	};

	Result<BusFormat> format = write();

	/* The sizes of some sensors derive from a crop that an earlier user left. */
	if (format && format->size != wanted.size) {
		for (Which which : { Which::Try, Which::Active }) {
			const Result<Rectangle> crop = subdev.selection(which, pad.index,
									which == Which::Try ? V4L2_SEL_TGT_CROP : V4L2_SEL_TGT_CROP_DEFAULT);
			if (format && format->size != wanted.size && crop &&
			    subdev.setSelection(Which::Active, pad.index, V4L2_SEL_TGT_CROP, *crop))
				format = write();
		}
	}

	if (!format)
		return format.error();
	if (!samePicture(*format, wanted))
		return failure(-EPIPE, topology_.padName(pad), " does not take ", wanted, ": it answers ", *format);

	source_ = *format;
	return {};
}

Status Applier::setStage(Stage stage)
{
	const PadRef sinkPad{ stage.entity, stage.sinkPad };
	const Link *link = linkInto(sinkPad);
	if (!link)
		return {};

	const Result<Subdev *> opened = handles_.subdev(stage.entity);
	const Result<BusFormat> input = padFormat(link->source);
	if (!opened || !input)
		return opened ? input.error() : opened.error();

	/* What passes through unchanged follows what really arrives. */
	if (stage.source.code == stage.sink.code)
		stage.source.code = input->code;
	if (stage.source.field == stage.sink.field)
		stage.source.field = input->field;
	if (busEncoding(stage.source.code) == busEncoding(input->code))
		stage.source.colorimetry = input->colorimetry;
	stage.sink = *input;

	Subdev &subdev = **opened;
	if (isUsed(sinkPad)) {
		if (Status status = writeRoute(subdev, Which::Active, stage); !status)
			return status;
	}

	const Result<BusFormat> sink = writeSink(subdev, Which::Active, topology_, stage);
	if (!sink)
		return sink.error();
	if (Status status = writeSelections(subdev, Which::Active, stage); !status || !stage.sourcePad)
		return status;

	Result<BusFormat> source = writeSource(subdev, Which::Active, stage);
	if (source && source->field != stage.source.field &&
	    subdev.setFormat(Which::Active, *stage.sourcePad, stage.source))
		source = subdev.format(Which::Active, *stage.sourcePad);
	if (!source)
		return source.error();
	if (!sameSamples(*source, stage.source))
		return failure(-EPIPE, topology_.padName({ stage.entity, *stage.sourcePad }), " does not give ",
			       stage.source, ": it answers ", *source);

	stage.source = *source;
	stages_[stage.entity] = stage;
	return {};
}

Status Applier::scaleInNode(VideoNode &node, const NodeSetting &setting)
{
	for (auto [target, size] : { std::pair(V4L2_SEL_TGT_CROP, *setting.scaleFrom),
				     std::pair(V4L2_SEL_TGT_COMPOSE, setting.format.size) }) {
		const Result<Rectangle> reply = node.setSelection(target, Rectangle(size));
		if (!reply)
			return reply.error();
		if (reply->size() != size)
			return failure(-EPIPE, topology_.padName({ setting.entity, 0 }), " does not select ", size,
				       ": it answers ", reply->size());
	}

	return {};
}

Result<NodeFormat> Applier::setNode(const NodeSetting &setting)
{
	const Result<VideoNode *> node = handles_.node(setting.entity);
	if (!node)
		return node.error();

	NodeFormat wanted = setting.format;
	const Link *link = setup_.kind == SourceKind::NodeCentric ? nullptr : linkInto({ setting.entity, 0 });
	std::optional<BusFormat> input;

	if (link) {
		const Result<BusFormat> format = padFormat(link->source);
		if (!format)
			return format.error();

		input = *format;
		if (pixelEncoding(toPixelFormat(wanted.fourcc)) == busEncoding(input->code))
			wanted.colorimetry = input->colorimetry;
	}

	Result<NodeFormat> reply = (*node)->setFormat(wanted);
	if (!reply)
		return reply;

	/* A node that pads its lines says so in the width too. */
	const NodeFormat answer = *reply;
	if (isPadded(answer.size, wanted.size))
		reply->size = wanted.size;

	if (reply->fourcc != wanted.fourcc || reply->size != wanted.size || !isSoundLayout(answer))
		return failure(-EPIPE, topology_.padName({ setting.entity, 0 }), " does not take ", wanted,
			       ": it answers ", answer, " with a stride of ", answer.planes[0].stride);

	if (setting.scaleFrom) {
		if (Status status = scaleInNode(**node, setting); !status)
			return status.error();
	} else if (input) {
		/* As in exploring, a node that knows no fields is trusted not to check. */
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

		const Result<BusFormat> source = padFormat(link.source);
		const Result<BusFormat> sink = padFormat(link.sink);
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

	std::vector<Stage> stages;
	for (const Link *link = linkInto({ node, 0 }); link && stages_.contains(link->source.entity);) {
		const Stage &stage = stages_.at(link->source.entity);
		stages.insert(stages.begin(), stage);
		link = linkInto({ stage.entity, stage.sinkPad });
	}

	return describePicture(source_, stages, format);
}

Result<std::vector<NodeFormat>> Applier::run()
{
	/* An idle branch that refuses may be unrouted, and is then not validated. */
	const auto matters = [this](const Error &error, const PadRef &sink) {
		return error.code && (isUsed(sink) || (error.code != -EPIPE && !isUnsupported(error.code)));
	};
	const bool hasGraph = setup_.kind != SourceKind::NodeCentric;

	Status status = setLinks();
	if (status)
		status = setFlips();
	if (status && hasGraph)
		status = setSource();
	if (!status)
		return status.error();

	for (const Stage &stage : setup_.stages) {
		if (const Status result = setStage(stage); matters(result.error(), { stage.entity, stage.sinkPad }))
			return result.error();
	}

	std::vector<NodeFormat> formats;
	for (const NodeSetting &setting : setup_.nodes) {
		const Result<NodeFormat> format = setNode(setting);
		if (matters(format.error(), { setting.entity, 0 }))
			return format.error();
		formats.push_back(format ? picture(setting.entity, *format) : setting.format);
	}

	if (setup_.interval && setup_.intervalPad)
		status = handles_.interval(*setup_.intervalPad, setup_.interval).error();
	if (status && hasGraph)
		status = checkLinks();
	if (!status)
		return status.error();

	return formats;
}

} /* namespace */

Result<std::vector<NodeFormat>> applySetup(MediaNode &media, Topology &topology,
					   Handles &handles, const Setup &setup,
					   const AfterApply &then)
{
	std::set<unsigned int> entities = { setup.sourcePad.entity };
	for (const Stage &stage : setup.stages)
		entities.insert(stage.entity);

	/* Many sensors would take a new format in the middle of another's stream. */
	for (const NodeSetting &setting : setup.nodes) {
		const Result<VideoNode *> node = handles.node(setting.entity);
		if (Status status = node ? (*node)->checkIdle() : node.error(); !status)
			return status.error();
		entities.insert(setting.entity);
	}

	if (Status status = media.refreshLinks(topology); !status)
		return status.error();

	const Result<Snapshot> before = takeSnapshot(handles, entities);
	if (!before)
		return before.error();

	Result<std::vector<NodeFormat>> formats = Applier(media, topology, handles, setup).run();
	if (const Status status = formats && then ? then(*formats) : Status(); !status)
		formats = status.error();
	if (formats)
		return formats;

	if (const Status restored = restoreSnapshot(media, topology, handles, *before); !restored)
		return failure(formats.code(), formats.error().message,
			       "; restoring the device failed too: ", restored.error().message);
	return formats;
}

} /* namespace libcamera::padwalk */
