/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The relation between the focus of a lens and the code of its driver
 */

#include "padwalk/tuning/lens_map.h"

#include <algorithm>
#include <cmath>

namespace libcamera::padwalk {

namespace {

using Coordinate = float LensMap::Point::*;

float followMap(const LensMap &map, float value, Coordinate from, Coordinate to)
{
	for (const LensMap::Point *point = map.points.data(); point != &map.nearest(); point++) {
		const float share = (value - point[0].*from) / (point[1].*from - point[0].*from);
		if (!(share > 1.0f))
			return std::lerp(point[0].*to, point[1].*to, share > 0.0f ? share : 0.0f);
	}

	return map.nearest().*to;
}

} /* namespace */

LensMap LensMap::linear(int32_t minimum, int32_t maximum)
{
	return { { { { 0.0f, static_cast<float>(minimum) }, { kNearestFocus, static_cast<float>(maximum) } } }, 2 };
}

const LensMap::Point &LensMap::nearest() const
{
	return points[std::clamp<size_t>(count, 1, kMostPoints) - 1];
}

int32_t LensMap::code(float position) const
{
	return static_cast<int32_t>(std::lround(followMap(*this, position, &Point::position, &Point::code)));
}

float LensMap::position(int32_t code) const
{
	return followMap(*this, static_cast<float>(code), &Point::code, &Point::position);
}

} /* namespace libcamera::padwalk */
