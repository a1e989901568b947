/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Builds the sensor helper's input from the controls of a subdev
 */

#pragma once

#include <string>

#include <padwalk/sensor_helper.h>

#include "padwalk/explore/capabilities.h"
#include "padwalk/kernel/controls.h"

namespace libcamera::padwalk {

/* The \a controls must have been read while \a activeSize was ACTIVE. */
SensorDescription describeSensor(const std::string &model, const DeviceControls &controls, const Size &activeSize);
/* The same, with what the quirks say of its timing. */
SensorDescription describeSensor(const Capabilities &capabilities, DeviceControls controls, const Size &activeSize);

} /* namespace libcamera::padwalk */
