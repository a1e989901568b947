/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Puts a sensor's controls back to their defaults
 */

#include "default_controls.h"

#include <linux/media.h>
#include <linux/v4l2-controls.h>

namespace libcamera::padwalk {

namespace {

constexpr uint32_t kBlanking[] = { V4L2_CID_VBLANK };

/* The blanking limits the exposure, and an automatic mode locks its values, so these come first. */
constexpr uint32_t kModes[] = {
	V4L2_CID_VBLANK, V4L2_CID_EXPOSURE_AUTO, V4L2_CID_AUTOGAIN, V4L2_CID_AUTO_WHITE_BALANCE
};

constexpr uint32_t kValues[] = {
	V4L2_CID_EXPOSURE, V4L2_CID_EXPOSURE_ABSOLUTE, V4L2_CID_ANALOGUE_GAIN, V4L2_CID_GAIN,
	V4L2_CID_WHITE_BALANCE_TEMPERATURE, V4L2_CID_BRIGHTNESS, V4L2_CID_CONTRAST, V4L2_CID_SATURATION,
	V4L2_CID_TEST_PATTERN, V4L2_CID_FOCUS_ABSOLUTE
};

/* Returns whether any has changed. */
Result<bool> reset(Handles &handles, unsigned int entity, const Result<DeviceControls> &controls,
		   Span<const uint32_t> ids)
{
	const Result<DeviceFile *> file = controls ? handles.file(entity) : controls.error();
	return file ? resetControls(**file, *controls, ids) : file.error();
}

Result<DeviceControls> withDefaults(Handles &handles, unsigned int entity, Span<const uint32_t> ids)
{
	Result<DeviceControls> controls = handles.controls(entity);
	const Result<bool> changed = reset(handles, entity, controls, ids);
	if (!changed)
		return changed.error();

	return *changed ? handles.controls(entity) : controls;
}

} /* namespace */

Result<DeviceControls> withDefaultBlanking(Handles &handles, unsigned int entity)
{
	return withDefaults(handles, entity, kBlanking);
}

Status resetSensorControls(Handles &handles, const Capabilities &capabilities)
{
	/* A pattern generator gives no frames without the pattern that the user has chosen. */
	const unsigned int source = capabilities.source;
	if (capabilities.kind != SourceKind::Sensor ||
	    handles.topology().entities[source].function != MEDIA_ENT_F_CAM_SENSOR)
		return {};

	/* The blanking of a driver with intervals has to match those. */
	const Span<const uint32_t> modes = Span<const uint32_t>(kModes).subspan(capabilities.intervalPad ? 1 : 0);

	const Result<bool> changed = reset(handles, source, withDefaults(handles, source, modes), kValues);
	if (!changed || !capabilities.lens)
		return changed.error();

	return reset(handles, *capabilities.lens, handles.controls(*capabilities.lens), kValues).error();
}

} /* namespace libcamera::padwalk */
