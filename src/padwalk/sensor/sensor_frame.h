/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The exposure, gain and blanking of one frame
 */

#pragma once

#include <map>
#include <optional>
#include <stdint.h>

#include <libcamera/controls.h>
#include <libcamera/geometry.h>

#include <padwalk/sensor_helper.h>

namespace libcamera::padwalk {

/* Counts the sensor's frames, dropped ones too, from the first of a stream that was captured. */
using FrameNumber = int64_t;

/* By V4L2_CID_*. */
using SensorValues = std::map<uint32_t, int32_t>;

/* What the sensor and the lens had for one frame. */
struct SensorFrame {
	SensorValues values;
	/* Every value asked for so far was certainly in effect. */
	bool settled = false;
	/* In dioptres. Unset without a lens. */
	std::optional<float> lensPosition;
	/* The frame for which the latest controls to have reached this one were queued. */
	FrameNumber controlsFor = 0;
	/* Some of those were written late, and are still under way. */
	bool partial = false;
	/* The part of the frame that ScalerCrop shows. Null stands for all of it. */
	Rectangle shown = {};
};

/* ExposureTime, AnalogueGain and FrameDuration, as far as the \a values tell them. */
ControlList sensorMetadata(const SensorHelper &helper, const SensorValues &values);

} /* namespace libcamera::padwalk */
