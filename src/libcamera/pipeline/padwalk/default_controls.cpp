/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Puts a sensor's controls back to their defaults
 */

#include "default_controls.h"

#include <linux/media.h>
#include <linux/v4l2-controls.h>

#include "padwalk/explore/frame_rates.h"

namespace libcamera::padwalk {

namespace {

/* An automatic mode locks its values, so these come first. */
constexpr uint32_t kModes[] = { V4L2_CID_EXPOSURE_AUTO, V4L2_CID_AUTOGAIN, V4L2_CID_AUTO_WHITE_BALANCE };

constexpr uint32_t kValues[] = { V4L2_CID_EXPOSURE,	V4L2_CID_EXPOSURE_ABSOLUTE, V4L2_CID_ANALOGUE_GAIN,
				 V4L2_CID_GAIN,		V4L2_CID_DIGITAL_GAIN,	    V4L2_CID_WHITE_BALANCE_TEMPERATURE,
				 V4L2_CID_BRIGHTNESS,	V4L2_CID_CONTRAST,	    V4L2_CID_SATURATION,
				 V4L2_CID_TEST_PATTERN, V4L2_CID_FOCUS_ABSOLUTE };

Status resetAll(Handles &handles, unsigned int entity)
{
	const Result<DeviceFile *> file = handles.file(entity);
	Result<DeviceControls> controls = file ? handles.controls(entity) : file.error();

	const Result<bool> changed = controls ? resetControls(**file, *controls, kModes) : controls.error();
	if (!changed)
		return changed.error();
	if (*changed)
		controls = handles.controls(entity);

	return controls ? resetControls(**file, *controls, kValues).error() : controls.error();
}

} /* namespace */

Status resetBlanking(Handles &handles, const Capabilities &capabilities, const PathConfig &pathConfig)
{
	if (!capabilities.controls.contains(V4L2_CID_VBLANK))
		return {};

	const Result<DeviceFile *> file = handles.file(capabilities.controlEntity());
	const Result<DeviceControls> timing = file ? readTiming(**file) : file.error();
	if (!timing || !timing->contains(V4L2_CID_VBLANK) || !timing->at(V4L2_CID_VBLANK).writable())
		return timing.error();

	/* A driver that has just derived the value may still give another mode's default, as the ov5640 does. */
	const DeviceControl &vblank = timing->at(V4L2_CID_VBLANK);
	const int64_t usual = derivesBlanking(capabilities, pathConfig) ? vblank.value : vblank.defaultValue;

	/* Many drivers move the exposure's range only when the blanking changes, and so keep that of another mode. */
	const int64_t detour = usual < vblank.maximum ? usual + vblank.step : usual - vblank.step;

	for (int64_t value : { detour, usual }) {
		const Result<int32_t> reply = setControl(**file, V4L2_CID_VBLANK, static_cast<int32_t>(value));

		/* Some drivers tell their rate, but take no other. */
		if (!reply && !isUnsupported(reply.code()) && reply.code() != -EPERM)
			return reply.error();
	}

	return {};
}

Status resetSensorControls(Handles &handles, const Capabilities &capabilities)
{
	/* A pattern generator gives no frames without the pattern that the user has chosen. */
	if (capabilities.kind != SourceKind::Sensor ||
	    handles.topology().entities[capabilities.source].function != MEDIA_ENT_F_CAM_SENSOR)
		return {};

	const Status status = resetAll(handles, capabilities.source);
	return status.ok() && capabilities.lens ? resetAll(handles, *capabilities.lens) : status;
}

} /* namespace libcamera::padwalk */
