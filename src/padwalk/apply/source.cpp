/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Writes a set-up's flips, crop and format to its source
 */

#include "padwalk/apply/source.h"

#include <algorithm>

#include "padwalk/base/code_formats.h"
#include "padwalk/kernel/controls.h"
#include "padwalk/kernel/video_signal.h"

namespace libcamera::padwalk {

namespace {

Status setFlip(Handles &handles, unsigned int entity, uint32_t id, int32_t value)
{
	const Result<DeviceFile *> file = handles.file(entity);
	const Result<int32_t> reply = file ? setControl(**file, id, value) : file.error();
	if (!reply)
		return failure(reply.code(), "cannot flip '", handles.topology().entities[entity].name,
			       "': ", reply.error().message);

	return {};
}

Status adoptSignal(Subdev &subdev, SourceKind kind, const std::string &name)
{
	/* Without a signal an analogue decoder still sends frames, but a digital receiver does not. */
	if (kind == SourceKind::AnalogueVideo)
		return analogueSignal(subdev.file(), name, SignalAction::Adopt).error();
	if (kind != SourceKind::DigitalVideo)
		return {};

	const Result<VideoSignal> signal = digitalSignal(subdev.file(), name, SignalAction::Adopt);
	if (signal && !signal->problem.empty())
		return failure(-ENOLINK, signal->problem);
	return signal.error();
}

/* A read-only subdev answers EPERM. */
bool cannotBeSet(int code)
{
	return isUnsupported(code) || code == -EPERM;
}

Status resetCrop(Subdev &subdev, unsigned int pad, const Rectangle &crop)
{
	Result<Rectangle> present = subdev.selection(Which::Active, pad, V4L2_SEL_TGT_CROP);
	if (present && *present != crop)
		present = subdev.setSelection(Which::Active, pad, V4L2_SEL_TGT_CROP, crop);

	return cannotBeSet(present.code()) ? Status() : present.error();
}

Status resetLineLength(DeviceFile &file)
{
	constexpr uint32_t kBlanking[] = { V4L2_CID_HBLANK };

	const Result<DeviceControls> timing = readTiming(file);
	return timing ? resetControls(file, *timing, kBlanking).error() : timing.error();
}

/*
 * The flips may have changed the Bayer order, whatever their controls say, and
 * some drivers mishandle a code that they do not list.
 */
Result<uint32_t> codeWithFlips(Subdev &subdev, unsigned int pad, uint32_t code)
{
	if (busCodeKind(code) != FormatKind::Bayer)
		return code;

	const Result<std::vector<uint32_t>> codes = subdev.codes(Which::Active, pad);
	if (!codes)
		return codes.error();

	const auto flipped = std::ranges::find_if(
		*codes, [&](uint32_t other) { return bayerFlipsBetween(code, other).has_value(); });
	return flipped == codes->end() || std::ranges::count(*codes, code) ? code : *flipped;
}

} /* namespace */

Status setFlips(Handles &handles, const Setup &setup, const Snapshot &before)
{
	const std::pair<uint32_t, Transform> kFlips[] = { { V4L2_CID_HFLIP, Transform::HFlip },
							  { V4L2_CID_VFLIP, Transform::VFlip } };
	const unsigned int source = setup.sourcePad.entity;

	/* These go first, as a video node may show the source's own controls. */
	for (const auto &[entity, controls] : before.controls) {
		if (!std::ranges::count(setup.pads, entity, &PadRef::entity) || (entity == source && setup.flips))
			continue;

		for (const auto &[id, flip] : kFlips) {
			const auto control = controls.find(id);
			if (control == controls.end() || !control->second.writable() ||
			    control->second.value == control->second.defaultValue)
				continue;
			if (Status status = setFlip(handles, entity, id, control->second.defaultValue); !status.ok())
				return status;
		}
	}

	for (const auto &[id, flip] : kFlips) {
		if (Status status = setup.flips ? setFlip(handles, source, id, !!(*setup.flips & flip)) : Status();
		    !status.ok())
			return status;
	}

	return {};
}

Result<BusFormat> setSource(Handles &handles, const Setup &setup)
{
	const PadRef &pad = setup.sourcePad;
	BusFormat wanted = setup.sourceFormat;

	const Result<Subdev *> opened = handles.subdev(pad.entity);
	if (!opened)
		return opened.error();

	Subdev &subdev = **opened;
	Status status = adoptSignal(subdev, setup.kind, handles.topology().entities[pad.entity].name);
	if (status.ok() && setup.sourceCrop)
		status = resetCrop(subdev, pad.index, *setup.sourceCrop);

	const Result<uint32_t> code = status.ok() ? codeWithFlips(subdev, pad.index, wanted.code) : status.error();
	if (!code)
		return code.error();
	wanted.code = *code;

	Result<BusFormat> format = subdev.setFormat(Which::Active, pad.index, wanted);
	if (format || cannotBeSet(format.code()))
		format = subdev.format(Which::Active, pad.index);

	if (format && (format->size != wanted.size || !bayerFlipsBetween(wanted.code, format->code)))
		return failure(-EPIPE, handles.topology().padName(pad), " does not take ", wanted, ": it answers ",
			       *format);

	status = format && setup.resetsLineLength ? resetLineLength(subdev.file()) : Status();
	return status.ok() ? format : status.error();
}

} /* namespace libcamera::padwalk */
