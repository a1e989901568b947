/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds the modes, controls and properties of a source subdev
 */

#include "padwalk/explore/source_probe.h"

#include <algorithm>
#include <map>
#include <tuple>

#include <linux/media.h>

#include "padwalk/base/code_formats.h"
#include "padwalk/base/sizes.h"
#include "padwalk/explore/orientation.h"
#include "padwalk/explore/sensor_window.h"
#include "padwalk/kernel/enumerate.h"
#include "padwalk/kernel/limits.h"
#include "padwalk/kernel/video_signal.h"

namespace libcamera::padwalk {

namespace {

/* Finds the modes, controls and properties of a source subdev. */
class SourceProbe
{
public:
	SourceProbe(Subdev &subdev, const Topology &topology, const Quirks &quirks, const PadRef &pad,
		    Capabilities &capabilities)
		: subdev_(subdev), topology_(topology), quirks_(quirks), pad_(pad), caps_(capabilities)
	{
	}

	Result<ModeIntervals> run();

private:
	bool has(Quirk quirk) const { return quirks_.ofSource(caps_.model, quirk).value_or(false); }

	Status readGeometry();
	Status prepareTry();
	Status findSignal();
	Status tryRegion();
	Status addRegionModes(uint32_t code);
	Status addModes(uint32_t code);
	Status addTried(uint32_t code, const Size &size, bool listed);
	void add(uint32_t code, const Size &size, bool confirmed);
	Result<Intervals> intervalsOf(const BusFormat &format);
	Result<std::map<Size, Rectangle>> triedCrops();
	Status findColorimetry();
	Result<ModeIntervals> describeModes();

	Subdev &subdev_;
	const Topology &topology_;
	const Quirks &quirks_;
	const PadRef pad_;
	Capabilities &caps_;

	BusFormat active_;
	Which which_ = Which::Try;
	bool mayTry_ = true;
	bool hasRanges_ = false;
	/* As the driver gives them; null if it does not. */
	Rectangle bounds_;
	Rectangle defaultCrop_;
	bool hasTryCrop_ = false;
	bool setsTryCrop_ = false;
	std::optional<VideoSignal> signal_;

	/* By kind, bits per pixel and size, as listed for the first such code. */
	std::map<std::tuple<FormatKind, unsigned int, Size>, Intervals> intervals_;
	/* By code: whether it listed the same intervals as that first code. */
	std::map<uint32_t, bool> listsAlike_;
};

Status SourceProbe::readGeometry()
{
	caps_.wrongSelections = has(Quirk::WrongSelections);
	if (caps_.wrongSelections)
		return {};

	for (auto [target, rectangle] :
	     { std::pair(V4L2_SEL_TGT_CROP_BOUNDS, &bounds_), std::pair(V4L2_SEL_TGT_CROP_DEFAULT, &defaultCrop_) }) {
		const Result<Rectangle> reply = subdev_.selection(Which::Active, pad_.index, target);
		if (!reply && !isUnsupported(reply.code()))
			return reply.error();
		if (reply && isPlausible(reply->size()))
			*rectangle = *reply;
	}

	/* libcamera counts the active area from the corner of the readable one. */
	caps_.pixelArraySize = bounds_.size();
	caps_.activeArea = defaultCrop_.isNull() ? bounds_ : defaultCrop_;
	caps_.activeArea.x = std::clamp<int64_t>(int64_t{ caps_.activeArea.x } - bounds_.x, 0, bounds_.width);
	caps_.activeArea.y = std::clamp<int64_t>(int64_t{ caps_.activeArea.y } - bounds_.y, 0, bounds_.height);
	return {};
}

/*
 * Many sensors derive their sizes from the crop, so start from the default one
 * and not from what an earlier user left. Some divide by an empty TRY crop.
 */
Status SourceProbe::prepareTry()
{
	mayTry_ = !has(Quirk::NoTryFormat);
	if (caps_.wrongSelections)
		return {};

	const Result<Rectangle> tried = subdev_.selection(Which::Try, pad_.index, V4L2_SEL_TGT_CROP);
	if (!tried && !isUnsupported(tried.code()))
		return tried.error();

	hasTryCrop_ = tried && isPlausible(tried->size());

	Result<Rectangle> crop = defaultCrop_;
	if (crop->isNull())
		crop = hasTryCrop_ ? *tried : bounds_;
	if (crop->isNull() && tried)
		crop = subdev_.selection(Which::Active, pad_.index, V4L2_SEL_TGT_CROP);

	if (crop && isPlausible(crop->size())) {
		const Result<Rectangle> reply = subdev_.setSelection(Which::Try, pad_.index, V4L2_SEL_TGT_CROP, *crop);
		setsTryCrop_ = reply && isPlausible(reply->size());
		hasTryCrop_ |= setsTryCrop_;

		/* A driver that has no TRY crop may still take an ACTIVE one. */
		if (setsTryCrop_ || (!tried && reply.code() == -EINVAL))
			caps_.sourceCrop = setsTryCrop_ ? *reply : *crop;
	}

	if (tried && !hasTryCrop_) {
		which_ = Which::Active;
		mayTry_ = false;
	}

	return {};
}

Status SourceProbe::findSignal()
{
	const Entity &entity = topology_.entities[pad_.entity];
	if (entity.function == MEDIA_ENT_F_CAM_SENSOR)
		return {};

	for (auto [kind, query] : { std::pair(SourceKind::DigitalVideo, &digitalSignal),
				    std::pair(SourceKind::AnalogueVideo, &analogueSignal) }) {
		const Result<VideoSignal> signal = query(subdev_.file(), entity.name, SignalAction::Query);
		if (signal.code() == -ENOTTY)
			continue;
		if (!signal)
			return signal.error();

		signal_ = *signal;
		caps_.kind = kind;
		caps_.sourceCrop.reset();
		caps_.provisional = true;
		if (!signal->problem.empty())
			caps_.notes.push_back(signal->problem);

		if (kind == SourceKind::DigitalVideo)
			active_.field = signal->interlaced ? V4L2_FIELD_ALTERNATE : V4L2_FIELD_NONE;
		else if (isPlausible(active_.size))
			signal_->size.width = active_.size.width;
		else
			active_.field = V4L2_FIELD_ALTERNATE;

		/* The ACTIVE width of a decoder that crops may be what an earlier user left. */
		if (const Rectangle whole = defaultCrop_.isNull() ? bounds_ : defaultCrop_;
		    kind == SourceKind::AnalogueVideo && !whole.isNull()) {
			signal_->size.width = whole.width;
			caps_.sourceCrop = Rectangle(whole.x, whole.y, signal_->size);
		}

		if (!V4L2_FIELD_HAS_BOTH(active_.field) && active_.field != V4L2_FIELD_NONE)
			signal_->size.height /= 2;
		break;
	}

	return {};
}

/* The driver's answer replaces the region that was asked for. */
Status SourceProbe::tryRegion()
{
	if (!caps_.region)
		return {};
	if (!setsTryCrop_ || !mayTry_ || signal_ || subdev_.isReadOnly())
		return failure(-ERANGE, topology_.padName(pad_), " takes no crop");

	/* The driver tells no bounds, and the region's modes would not. */
	if (caps_.pixelArraySize.isNull()) {
		caps_.pixelArraySize = caps_.sourceCrop->size();
		caps_.activeArea = Rectangle(caps_.pixelArraySize);
	}

	const Point origin = caps_.sourceCrop->topLeft();
	const Result<Rectangle> reply =
		subdev_.setSelection(Which::Try, pad_.index, V4L2_SEL_TGT_CROP, caps_.region->translatedBy(origin));
	if (!reply || !isPlausible(reply->size()))
		return failure(-ERANGE, topology_.padName(pad_), " refuses the crop ", *caps_.region);

	caps_.sourceCrop = *reply;
	caps_.region = reply->translatedBy(-origin);
	return {};
}

/* The sizes that a driver lists are those of the whole array. Some move the crop to suit a format. */
Status SourceProbe::addRegionModes(uint32_t code)
{
	for (const unsigned int binning : { 1, 2 }) {
		BusFormat format = active_;
		format.code = code;
		format.size = caps_.region->size() / binning;

		Result<Rectangle> crop =
			subdev_.setSelection(Which::Try, pad_.index, V4L2_SEL_TGT_CROP, *caps_.sourceCrop);
		const Result<BusFormat> reply = crop ? subdev_.setFormat(Which::Try, pad_.index, format) : crop.error();
		crop = reply ? subdev_.selection(Which::Try, pad_.index, V4L2_SEL_TGT_CROP) : reply.error();
		if (!crop && !isUnsupported(crop.code()))
			return crop.error();
		if (crop && *crop == caps_.sourceCrop && covers(crop->size(), reply->size))
			add(reply->code, reply->size, true);
	}
	return {};
}

void SourceProbe::add(uint32_t code, const Size &size, bool confirmed)
{
	BusFormat format = active_;
	format.code = code;
	format.size = size;

	/* The colorimetry of Bayer data says nothing about that of YUV. */
	if (busCodeKind(code) != busCodeKind(active_.code))
		format.colorimetry = {};

	if (isPlausible(size) && caps_.modes.size() <= limits::kModes &&
	    std::ranges::find(caps_.modes, format, &Mode::format) == caps_.modes.end())
		caps_.modes.push_back({ format, confirmed });
}

/* Adds the mode that the source makes of \a size. */
Status SourceProbe::addTried(uint32_t code, const Size &size, bool listed)
{
	BusFormat format = active_;
	format.code = code;
	format.size = size;

	const Result<BusFormat> reply = subdev_.setFormat(Which::Try, pad_.index, format);
	if (reply) {
		if (reply->code == code)
			add(code, reply->size, true);
		return {};
	}

	if (reply.code() == -EBUSY)
		caps_.provisional = true;
	else if (!isUnsupported(reply.code()))
		return reply.error();

	if (listed)
		add(code, size, false);
	return {};
}

Status SourceProbe::addModes(uint32_t code)
{
	if (signal_) {
		add(code, signal_->size, signal_->problem.empty());
		return {};
	}

	if (caps_.region)
		return addRegionModes(code);

	const Result<std::vector<SizeRange>> ranges = subdev_.sizes(which_, pad_.index, code);
	if (!ranges)
		return ranges.error();

	const size_t before = caps_.modes.size();
	std::vector<std::pair<Size, bool>> toTry;

	for (const SizeRange &range : *ranges) {
		const bool discrete = range.min == range.max;
		hasRanges_ |= !discrete;

		if (!mayTry_ || (discrete && !has(Quirk::ConfirmSizes))) {
			add(code, range.max, discrete);
			continue;
		}

		for (const Size &size : sizesIn(range))
			toTry.emplace_back(size, size == range.max);
		if (range.contains(defaultCrop_.size()))
			toTry.emplace_back(defaultCrop_.size(), false);
	}

	/* Without a list, the nearest size to each request reveals the modes. */
	if (ranges->empty() && mayTry_) {
		const Size largest = caps_.pixelArraySize.isNull() ? commonSizes().back() : caps_.pixelArraySize;
		for (const Size &size : sizesIn({ { 16, 16 }, largest }))
			toTry.emplace_back(size, false);
		for (const Size &size : { Size(176, 144), Size(352, 288), Size(1280, 1024), active_.size }) {
			if (isPlausible(size) && covers(largest, size))
				toTry.emplace_back(size, false);
		}
	}

	for (const auto &[size, listed] : toTry) {
		if (Status status = addTried(code, size, listed); !status.ok())
			return status;
	}

	if (caps_.modes.size() == before && (ranges->empty() || code == active_.code))
		add(code, active_.size, code == active_.code);

	return {};
}

/*
 * Codes of one kind and bit depth usually have the same frame intervals. Once
 * that holds for one size of a code, its other sizes are not enumerated.
 */
Result<Intervals> SourceProbe::intervalsOf(const BusFormat &format)
{
	const std::tuple key(isProcessed(format.code) ? FormatKind::Yuv : busCodeKind(format.code),
			     busBitsPerPixel(format.code), format.size);
	const auto twin = busBitsPerPixel(format.code) ? intervals_.find(key) : intervals_.end();
	const auto alike = listsAlike_.find(format.code);
	if (twin != intervals_.end() && alike != listsAlike_.end() && alike->second)
		return twin->second;

	Result<Intervals> listed = subdev_.intervals(which_, pad_.index, format.code, format.size);
	if (listed && twin == intervals_.end())
		intervals_[key] = *listed;
	else if (listed && !(listed->values.empty() && twin->second.values.empty()))
		listsAlike_.try_emplace(format.code, listed->values == twin->second.values);

	return listed;
}

/*
 * The crop that each size gives. Drivers with a table of modes often never
 * update the TRY crop, so one that stays the same counts only if it can be set.
 */
Result<std::map<Size, Rectangle>> SourceProbe::triedCrops()
{
	std::map<Size, Rectangle> crops;
	if (caps_.region) {
		for (const Mode &mode : caps_.modes)
			crops[mode.format.size] = *caps_.sourceCrop;
		return crops;
	}

	if (!hasTryCrop_ || !mayTry_ || signal_ || subdev_.isReadOnly())
		return crops;

	bool varies = false;
	for (const Mode &mode : caps_.modes) {
		if (crops.contains(mode.format.size))
			continue;

		const Result<BusFormat> format = subdev_.setFormat(Which::Try, pad_.index, mode.format);
		const Result<Rectangle> crop =
			format ? subdev_.selection(Which::Try, pad_.index, V4L2_SEL_TGT_CROP) : format.error();
		if (!crop && crop.code() != -EBUSY && !isUnsupported(crop.code()))
			return crop.error();
		if (!crop || format->size != mode.format.size || !isPlausible(crop->size()))
			continue;

		varies |= !crops.empty() && crops.begin()->second != *crop;
		crops[mode.format.size] = *crop;
	}

	if (!varies && !setsTryCrop_)
		crops.clear();
	return crops;
}

/*
 * The ACTIVE format tells the colorimetry of its own kind alone, and PipeWire
 * announces a colour space before it configures. One TRY serves each other kind.
 */
Status SourceProbe::findColorimetry()
{
	if (!mayTry_ || signal_ || subdev_.isReadOnly())
		return {};

	std::map<FormatKind, Colorimetry> found;
	for (Mode &mode : caps_.modes) {
		const FormatKind kind = busCodeKind(mode.format.code);
		if (!isProcessed(mode.format.code) || kind == busCodeKind(active_.code))
			continue;

		if (!found.contains(kind)) {
			const Result<BusFormat> reply = subdev_.setFormat(Which::Try, pad_.index, mode.format);
			if (!reply && reply.code() != -EBUSY && !isUnsupported(reply.code()))
				return reply.error();

			found[kind] = reply && reply->code == mode.format.code ? reply->colorimetry : Colorimetry();
		}

		mode.format.colorimetry = found[kind];
	}

	return {};
}

Result<ModeIntervals> SourceProbe::describeModes()
{
	Size largest;
	for (const Mode &mode : caps_.modes)
		largest.expandTo(mode.format.size);

	if (caps_.pixelArraySize.isNull()) {
		caps_.pixelArraySize = largest;
		caps_.activeArea = Rectangle(largest);
	}

	if (has(Quirk::FixedLineLength))
		caps_.fixedLineWidth = caps_.pixelArraySize.width;

	const Result<std::map<Size, Rectangle>> crops = triedCrops();
	if (!crops)
		return crops.error();
	setWindows(caps_, *crops, hasRanges_);

	if (Status status = findColorimetry(); !status.ok())
		return status.error();

	const Result<Interval> present = subdev_.interval(pad_.index);
	if (present)
		caps_.intervalPad = pad_;
	else if (!isUnsupported(present.code()))
		return present.error();

	ModeIntervals modes;
	for (const Mode &mode : caps_.modes) {
		const BusFormat &format = mode.format;

		Result<Intervals> intervals = Intervals();
		if (!signal_)
			intervals = intervalsOf(format);
		else if (signal_->interval)
			intervals->values.push_back(*signal_->interval);
		if (!intervals)
			return intervals.error();

		/* Each field arrives in a buffer of its own. */
		if (signal_ && signal_->interval && format.field == V4L2_FIELD_ALTERNATE &&
		    signal_->interval->denominator <= UINT32_MAX / 2)
			intervals->values[0].denominator *= 2;

		modes.push_back(std::move(*intervals));
	}

	if (signal_ || subdev_.isReadOnly())
		caps_.intervalPad.reset();

	return modes;
}

Result<ModeIntervals> SourceProbe::run()
{
	const Result<BusFormat> active = subdev_.format(Which::Active, pad_.index);
	if (!active)
		return active.error();

	active_ = *active;
	if (active_.field == V4L2_FIELD_ANY)
		active_.field = V4L2_FIELD_NONE;
	caps_.activeSize = active_.size;
	caps_.activeCode = active_.code;

	for (auto step : { &SourceProbe::readGeometry, &SourceProbe::prepareTry, &SourceProbe::findSignal,
			   &SourceProbe::tryRegion }) {
		if (Status status = (this->*step)(); !status.ok())
			return status.error();
	}

	Result<std::vector<uint32_t>> codes = subdev_.codes(which_, pad_.index);
	if (!codes)
		return codes.error();
	if (codes->empty())
		addCode(*codes, active_.code);

	if (subdev_.isReadOnly()) {
		add(active_.code, active_.size, true);
		codes->clear();
	}

	for (uint32_t code : *codes) {
		if (Status status = addModes(code); !status.ok())
			return status.error();

		if (caps_.modes.size() > limits::kModes)
			return failure(-E2BIG, topology_.padName(pad_), " has more than ", limits::kModes, " modes");
	}

	if (caps_.modes.empty() && caps_.region)
		return failure(-ERANGE, topology_.padName(pad_), " has no format for the crop ", *caps_.region);
	if (caps_.modes.empty())
		return caps_.notes.empty() ? failure(-ENODATA, topology_.padName(pad_),
						     " lists no usable format, and is set to ", active_)
					   : failure(-ENOLINK, caps_.notes.front());

	return describeModes();
}

} /* namespace */

Status probeControls(Handles &handles, const Quirks &quirks, Capabilities &capabilities)
{
	const Topology &topology = handles.topology();

	Result<DeviceControls> controls = handles.controls(capabilities.controlEntity());
	if (!controls)
		return controls.error();

	capabilities.controls = std::move(*controls);

	const auto constant = [](int64_t value) {
		return DeviceControl{ value, value, 1, value, value, V4L2_CTRL_FLAG_READ_ONLY };
	};

	/* USB does not tell which way a built-in webcam looks, and nearly all look at the user. */
	if (capabilities.kind == SourceKind::NodeCentric &&
	    handles.kernel().isBuiltIn(topology.entities[capabilities.controlEntity()].deviceNode))
		capabilities.controls.try_emplace(V4L2_CID_CAMERA_ORIENTATION, constant(V4L2_CAMERA_ORIENTATION_FRONT));

	/* The entity's name tells two sensors of one model apart. */
	for (const std::string &name : { capabilities.model, topology.entities[capabilities.source].name }) {
		for (const auto &[id, value] : quirks.mounting(name))
			capabilities.controls[id] = constant(value);
	}

	Orientation upright = Orientation::Rotate0;
	capabilities.flips = flipsFor(capabilities.controls, upright);

	for (unsigned int entity : topology.entities[capabilities.source].ancillaries) {
		if (topology.entities[entity].function != MEDIA_ENT_F_LENS)
			continue;

		Result<DeviceControls> lens = handles.controls(entity);
		if (!lens) {
			capabilities.notes.push_back("the lens is not used: " + lens.error().message);
		} else if (lens->contains(V4L2_CID_FOCUS_ABSOLUTE)) {
			capabilities.lens = entity;
			capabilities.lensControls = std::move(*lens);
		}
	}

	return {};
}

Result<ModeIntervals> probeSource(Handles &handles, const Quirks &quirks, const PadRef &pad, Capabilities &capabilities)
{
	const Result<Subdev *> subdev = handles.subdev(pad.entity);
	if (!subdev)
		return subdev.error();
	if (Status status = probeControls(handles, quirks, capabilities); !status.ok())
		return status.error();

	Result<ModeIntervals> modes = SourceProbe(**subdev, handles.topology(), quirks, pad, capabilities).run();

	const std::optional<Transform> flips = presentFlips(capabilities.controls);
	if (!modes || !flips)
		return modes;

	const DeviceControls &controls = capabilities.controls;
	const bool marked =
		(controls.at(V4L2_CID_HFLIP).flags | controls.at(V4L2_CID_VFLIP).flags) & V4L2_CTRL_FLAG_MODIFY_LAYOUT;
	capabilities.flipsChangeBayerOrder =
		quirks.ofSource(capabilities.model, Quirk::FlipsChangeBayerOrder).value_or(marked);

	/* The driver listed the codes for the flips that happen to be set. */
	if (capabilities.flipsChangeBayerOrder) {
		for (Mode &mode : capabilities.modes)
			mode.format.code = flipCode(mode.format.code, *flips ^ capabilities.flips);
	}

	return modes;
}

} /* namespace libcamera::padwalk */
