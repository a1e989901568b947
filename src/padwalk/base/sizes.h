/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The sizes that are tried where a driver takes a range
 */

#pragma once

#include <vector>

#include <libcamera/geometry.h>

#include "padwalk/compat/span.h"

namespace libcamera::padwalk {

/* What applications ask for, smallest first. */
Span<const Size> commonSizes();

/* The ends of \a range, and the common sizes that lie on its grid. */
std::vector<Size> sizesIn(const SizeRange &range);

inline bool covers(const Size &outer, const Size &inner)
{
	return outer.width >= inner.width && outer.height >= inner.height;
}

inline uint64_t area(const Size &size)
{
	return uint64_t{ size.width } * size.height;
}

/* To within 2%, as 3280x2464 passes for 4:3. */
bool sameAspectRatio(const Size &a, const Size &b);

/* One for equal sizes, and more the further they are apart. */
double sizeDistance(const Size &a, const Size &b);

/* The largest part of \a whole, centred and even, with the shape of \a shape. */
Rectangle centredPart(const Rectangle &whole, const Size &shape);

} /* namespace libcamera::padwalk */
