/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The range of a sensor control, checked so that arithmetic on it is safe
 */

#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <stdint.h>

#include <padwalk/sensor_helper.h>

namespace libcamera::padwalk {

struct ControlRange {
	/* Unset if the control is missing, or its range is empty or too wide. */
	static std::optional<ControlRange> of(const SensorDescription &sensor, uint32_t id)
	{
		using Int32 = std::numeric_limits<int32_t>;

		const auto it = sensor.controls.find(id);
		if (it == sensor.controls.end())
			return std::nullopt;

		const SensorDescription::Control &control = it->second;
		if (control.minimum > control.maximum || control.minimum < Int32::min() ||
		    control.maximum > Int32::max())
			return std::nullopt;

		return ControlRange{
			static_cast<int32_t>(control.minimum),
			static_cast<int32_t>(control.maximum),
			static_cast<int32_t>(std::clamp<int64_t>(control.step, 1, Int32::max())),
			static_cast<int32_t>(std::clamp(control.value, control.minimum, control.maximum)),
		};
	}

	/* The nearest value that the control accepts; the minimum for NaN. */
	int32_t nearest(double wanted) const
	{
		if (!(wanted > min))
			return min;

		const double steps = std::min(std::round((wanted - min) / step),
					      std::floor((static_cast<double>(max) - min) / step));
		return static_cast<int32_t>(min + steps * step);
	}

	int32_t min;
	int32_t max;
	int32_t step;
	int32_t value;
};

} /* namespace libcamera::padwalk */
