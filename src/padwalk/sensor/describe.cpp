/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Builds the sensor helper's input from the controls of a subdev
 */

#include "padwalk/sensor/describe.h"

#include <linux/videodev2.h>

namespace libcamera::padwalk {

SensorDescription describeSensor(const std::string &model, const DeviceControls &controls, const Size &activeSize)
{
	SensorDescription sensor;

	sensor.model = model;
	sensor.activeMode.size = activeSize;

	for (const auto &[id, control] : controls) {
		/* A range that cannot be used would promise too much. */
		if (control.flags & V4L2_CTRL_FLAG_READ_ONLY)
			sensor.controls[id] = { control.value, control.value, 1, control.value };
		else
			sensor.controls[id] = { control.minimum, control.maximum, control.step, control.value };
	}

	if (const auto gain = controls.find(V4L2_CID_ANALOGUE_GAIN); gain != controls.end()) {
		const int64_t value = gain->second.defaultValue;
		sensor.controls[V4L2_CTRL_WHICH_DEF_VAL | gain->first] = { value, value, 1, value };
	}

	return sensor;
}

SensorDescription describeSensor(const Capabilities &capabilities, DeviceControls controls, const Size &activeSize)
{
	if (const auto entry = controls.find(V4L2_CID_HBLANK); entry != controls.end()) {
		DeviceControl &hblank = entry->second;
		for (int64_t *pixels : { &hblank.minimum, &hblank.maximum, &hblank.defaultValue, &hblank.value })
			*pixels += int64_t{ capabilities.lineWidth(activeSize) } - activeSize.width;
	}
	return describeSensor(capabilities.model, controls, activeSize);
}

} /* namespace libcamera::padwalk */
