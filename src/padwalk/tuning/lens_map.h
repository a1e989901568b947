/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The relation between the focus of a lens and the code of its driver
 */

#pragma once

#include <array>
#include <stddef.h>
#include <stdint.h>

namespace libcamera::padwalk {

/* In dioptres. No driver tells how far its lens moves; this puts its near end at 10 cm. */
inline constexpr float kNearestFocus = 10.0f;

/* Straight lines between points, in which both values rise or the code falls. Plain data. */
struct LensMap {
	struct Point {
		/* In dioptres. */
		float position;
		float code;
	};

	static constexpr size_t kMostPoints = 16;

	/* For a lens that nobody has calibrated. */
	static LensMap linear(int32_t minimum, int32_t maximum);

	const Point &farthest() const { return points[0]; }
	const Point &nearest() const;

	/* Beyond an end, these give that end. */
	int32_t code(float position) const;
	float position(int32_t code) const;

	std::array<Point, kMostPoints> points = {};
	uint32_t count = 0;
};

} /* namespace libcamera::padwalk */
