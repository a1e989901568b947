/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * ScalerCrop, in a hardware scaler or in conversion
 */

#include "scaler_crop.h"

#include <linux/media.h>

#include <libcamera/control_ids.h>

#include "padwalk/apply/corrected_setup.h"
#include "padwalk/base/log.h"
#include "padwalk/base/sizes.h"
#include "padwalk/explore/subdev_config.h"
#include "padwalk/kernel/enumerate.h"

namespace libcamera::padwalk {

namespace {

constexpr unsigned int kMaxZoom = 8;

Size smallestCrop(const Rectangle &view)
{
	return (view.size() / kMaxZoom).expandedTo({ 1, 1 });
}

/* The part of the active area that a capture format shows. */
Rectangle viewOf(Handles &handles, const Capabilities &caps, const CaptureFormat &captureFormat)
{
	const PathConfig &pathConfig = caps.pathConfigs[captureFormat.pathConfig];
	const Rectangle active(caps.activeArea.size().expandedTo({ 1, 1 }));
	const Size &window = caps.modes[pathConfig.mode].window;

	/* Subdevs on the path keep the centre of what the sensor sends. */
	const Rectangle sent = sensorCrop(handles, caps).value_or(window.centeredTo(active.center()));
	Rectangle view =
		window.isNull()
			? pathConfig.visible.centeredTo(active.center())
			: Rectangle(pathConfig.visible).scaledBy(sent.size(), window).size().centeredTo(sent.center());

	/* A sensor that scales may cut its crop to the aspect ratio of the mode afterwards. */
	if (isProcessed(caps.modes[pathConfig.mode].format.code) && caps.kind == SourceKind::Sensor &&
	    captureFormat.node.format.field == V4L2_FIELD_NONE)
		view = centredPart(view, captureFormat.size());

	view = view.boundedTo(active);
	return view.width && view.height ? view : active;
}

/* Returns the crop that the pad took, unless the output size could not be kept. */
std::optional<Rectangle> writeCrop(Subdev &subdev, Which which, SubdevConfig config, const Rectangle &crop)
{
	config.crop = crop;
	if (!writeSelections(subdev, which, config).ok())
		return std::nullopt;

	const Result<BusFormat> source = writeSource(subdev, which, config);
	const Result<Rectangle> result = subdev.selection(which, config.sinkPad, V4L2_SEL_TGT_CROP);
	if (!source || !result || !sameCodeAndSize(*source, config.source))
		return std::nullopt;
	return *result;
}

bool canZoom(Handles &handles, const SubdevConfig &config)
{
	const bool scales =
		config.compose || handles.topology().entities[config.entity].function == MEDIA_ENT_F_PROC_VIDEO_SCALER;
	if (!config.crop || !scales || !isProcessed(config.source.code))
		return false;

	const Result<Subdev *> subdev = handles.subdev(config.entity);
	const Rectangle part((config.crop->size() * 0.75f).alignedDownTo(8, 8));
	return subdev && writeSink(**subdev, Which::Try, handles.topology(), config) &&
	       writeCrop(**subdev, Which::Try, config, part) == part;
}

} /* namespace */

ControlInfo ScalerCrop::info(const Rectangle &view)
{
	return ControlInfo(Rectangle(view.x, view.y, smallestCrop(view)), view, view);
}

std::optional<Rectangle> ScalerCrop::wantedIn(const ControlList &controls)
{
	if (!controls.contains(controls::ScalerCrop.id()))
		return std::nullopt;

	const ControlValue &value = controls.get(controls::ScalerCrop.id());
	return value.type() == ControlTypeRectangle && !value.isArray() ? std::optional(value.get<Rectangle>())
									: std::nullopt;
}

ScalerCrop::ScalerCrop(Handles &handles, const Capabilities &capabilities, const Plan &plan, bool converted)
{
	const CaptureFormat &main = capabilities.captureFormats[plan.captureFormats[0]];
	const bool singleNode = plan.captureFormats.size() == 1;

	crop_ = view_ = viewOf(handles, capabilities, main);

	for (const SubdevConfig &config : capabilities.pathConfigs[main.pathConfig].subdevs) {
		if (singleNode && !converted && !scaler_ && canZoom(handles, config))
			scaler_ = config;
	}
	adjustable_ = singleNode && (converted || scaler_);

	for (const PlannedStream &stream : plan.streams) {
		if (converted && stream.origin == Origin::Converted)
			convertedSizes_.push_back(stream.size);
	}
}

Rectangle ScalerCrop::inView() const
{
	Size shown;
	for (const Size &size : convertedSizes_)
		shown.expandTo(centredPart(crop_, size).size());

	return shown.isNull() || shown == crop_.size() ? crop_ : shown.centeredTo(crop_.center());
}

Rectangle ScalerCrop::within(const Size &size) const
{
	return crop_.translatedBy(-view_.topLeft()).scaledBy(size, view_.size());
}

void ScalerCrop::apply(Handles &handles, const ControlList &controls, bool streaming)
{
	const std::optional<Rectangle> wanted = wantedIn(controls);
	if (!adjustable_ || !wanted || (scaler_ && streaming))
		return;

	const Size size = wanted->size().expandedTo(smallestCrop(view_)).boundedTo(view_.size());
	crop_ = wanted->isNull() ? view_ : Rectangle(wanted->x, wanted->y, size).enclosedIn(view_);
	if (!scaler_)
		return;

	/* A scaler would stretch a crop of another shape. */
	const Rectangle &whole = *scaler_->crop;
	const Rectangle part = centredPart(within(whole.size()).translatedBy(whole.topLeft()), whole.size());
	const Result<Subdev *> subdev = handles.subdev(scaler_->entity);
	const std::optional<Rectangle> result =
		subdev ? writeCrop(**subdev, Which::Active, *scaler_, part) : std::nullopt;

	if (result) {
		crop_ = result->translatedBy(-whole.topLeft())
				.scaledBy(view_.size(), whole.size())
				.translatedBy(view_.topLeft());
		return;
	}

	LOG(Padwalk, Warning) << '\'' << handles.topology().entities[scaler_->entity].name << "' cannot scale " << part
			      << " to " << scaler_->source.size;
	crop_ = view_;
	if (subdev)
		writeCrop(**subdev, Which::Active, *scaler_, whole);
}

} /* namespace libcamera::padwalk */
