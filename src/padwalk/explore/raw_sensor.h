/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the data of a raw sensor really is, and what an ISP makes of it
 */

#pragma once

#include "padwalk/explore/capabilities.h"
#include "padwalk/explore/quirks.h"
#include "padwalk/kernel/handles.h"

namespace libcamera::padwalk {

/* Whether every mode of a sensor is grey, by its code or by a quirk. */
bool isMonoSensor(const Capabilities &capabilities);

/* What is in a frame that the driver calls \a format, when the sensor has those \a flips. */
PixelFormat trueFormat(const Capabilities &capabilities, const PixelFormat &format, Transform flips);

/* Whether it sends raw data alone, and has an exposure or a gain that somebody must set. */
bool isRawSensor(const Capabilities &capabilities);

/* Whether the hardware has made a picture of a raw mode. */
bool isDeveloped(const Capabilities &capabilities, unsigned int captureFormat);

/* Fills in what the quirks say of the sensor, and what the hardware that develops its frames does by itself. */
void probeRawSensor(Handles &handles, const Quirks &quirks, Capabilities &capabilities);

} /* namespace libcamera::padwalk */
