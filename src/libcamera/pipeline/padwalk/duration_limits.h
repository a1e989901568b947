/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * FrameDurationLimits, as clients give them and as they are published
 */

#pragma once

#include <optional>
#include <stdint.h>

#include <libcamera/controls.h>

namespace libcamera::padwalk {

/* In microseconds. */
struct DurationLimits {
	/* Unset unless the \a controls have two integers for them. */
	static std::optional<DurationLimits> of(const ControlList &controls);

	int64_t shortest = 0;
	int64_t longest = 0;
};

/* What dropping frames is said to give. A recording may be a time-lapse. */
inline constexpr int64_t kLongestDuration = 1000000;
inline constexpr int64_t kLongestTimeLapse = 3600 * kLongestDuration;

/* 29.97 frames per second pass for 30. */
inline constexpr double kDurationTolerance = 1.01;

/*
 * Extends the FrameDurationLimits in \a map, if it has them, to the \a highestRate
 * of another mode, and to the \a longest duration that dropping frames is to give.
 */
void widenDurationLimits(ControlInfoMap::Map &map, double highestRate, int64_t longest);

} /* namespace libcamera::padwalk */
