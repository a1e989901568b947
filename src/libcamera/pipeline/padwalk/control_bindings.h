/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libcamera's controls in terms of a source's V4L2 controls
 */

#pragma once

#include <functional>
#include <vector>

#include <libcamera/controls.h>

#include <padwalk/sensor_helper.h>

#include "padwalk/kernel/controls.h"

namespace libcamera::padwalk {

struct ControlBinding {
	const ControlId *id;
	ControlInfo info;
	unsigned int entity;
	/* V4L2_CID_* */
	uint32_t deviceId;
	std::function<int32_t(const ControlValue &)> toDevice;
	std::function<ControlValue(int32_t)> fromDevice;
	/* The mode that must be manual for the value to count, if there is one. */
	const ControlId *mode = nullptr;
	/* The V4L2_CID_* of an automatic mode that setting the value switches off, or zero. */
	uint32_t automatic = 0;
};

/* Each mode comes before the values that depend on it. */
std::vector<ControlBinding> bindSourceControls(unsigned int entity, const DeviceControls &controls,
					       const SensorHelper &helper);
std::vector<ControlBinding> bindLensControls(unsigned int entity, const DeviceControls &controls);

} /* namespace libcamera::padwalk */
