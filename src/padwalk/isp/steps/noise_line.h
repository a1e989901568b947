/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Noise, in the form that kernels take
 */

#pragma once

#include <cmath>

#include "padwalk/isp/params.h"

namespace libcamera::padwalk {

/* Stands for base + level * slope / 65536, which is below 16384 for a linear sample. */
struct NoiseLine {
	/* From shares of the full \a scale. */
	static NoiseLine of(float base, float slope, float scale)
	{
		return { static_cast<uint16_t>(bounded(base * scale, 0.0f, 8191.0f)),
			 static_cast<uint16_t>(bounded(slope * 65536, 0.0f, 16382.0f)) };
	}

	/* For raw samples above their black: the tangent, at a linear \a level, to so many \a times their noise. */
	static NoiseLine tangent(const IspParams &params, float level, float times)
	{
		const auto [constant, slope] = params.sensorNoise;
		const float root = std::sqrt(level);
		return of(times * (constant + slope * root / 2), times * slope / root / 2, 65536);
	}

	bool isZero() const { return !base && !slope; }

	uint16_t base;
	uint16_t slope;
};

} /* namespace libcamera::padwalk */
