/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What sensors' drivers report, for tests
 */

#pragma once

#include <linux/media-bus-format.h>
#include <linux/videodev2.h>

#include <padwalk/sensor_helper.h>

namespace libcamera::padwalk {

/* In its 640x480 mode: 1763 lines of 3448 pixels at 182.4 MHz, or 30 frames a second. */
inline SensorDescription imx219()
{
	constexpr uint32_t kCode = MEDIA_BUS_FMT_SRGGB10_1X10;
	SensorDescription sensor;

	sensor.model = "imx219";
	sensor.pixelArraySize = { 3296, 2480 };
	sensor.activeArea = { 8, 8, 3280, 2464 };
	sensor.modes = {
		{ kCode, { 3280, 2464 }, {} },
		{ kCode, { 1920, 1080 }, Rectangle(688, 700, 1920, 1080) },
		{ kCode, { 640, 480 }, {} },
	};
	sensor.activeMode = { kCode, { 640, 480 }, Rectangle(1008, 760, 1280, 960) };
	sensor.controls = {
		{ V4L2_CID_PIXEL_RATE, { 182400000, 182400000, 1, 182400000 } },
		{ V4L2_CID_HBLANK, { 2808, 2808, 1, 2808 } },
		{ V4L2_CID_VBLANK, { 4, 65055, 1, 1283 } },
		{ V4L2_CID_EXPOSURE, { 4, 1759, 1, 1600 } },
		{ V4L2_CID_ANALOGUE_GAIN, { 0, 232, 1, 0 } },
	};

	return sensor;
}

inline constexpr double kImx219LineTime = 3448 / 182.4;

/* The same timing, under a name that libcamera does not know. Its gain is at the default. */
inline SensorDescription unknownSensor(const SensorDescription::Control &gain)
{
	SensorDescription sensor = imx219();

	sensor.model = "unheard-of";
	sensor.controls[V4L2_CID_ANALOGUE_GAIN] = gain;
	sensor.controls[V4L2_CTRL_WHICH_DEF_VAL | V4L2_CID_ANALOGUE_GAIN] = { gain.value, gain.value, 1, gain.value };

	return sensor;
}

} /* namespace libcamera::padwalk */
