/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Checks that software can read or write a frame within its buffers
 */

#pragma once

#include <array>
#include <stddef.h>

#include "padwalk/base/result.h"
#include "padwalk/convert/image_format.h"

namespace libcamera::padwalk {

/* The bytes of each plane up to its last pixel; the last row needs no padding. */
using MinimumSizes = std::array<size_t, 3>;

Status checkSize(const ImageFormat &format);
Status checkOutput(const ImageFormat &format, bool allowsGrey = false);
Result<MinimumSizes> minimumSizes(const ImageFormat &format);

template<typename Planes>
Status checkPlanes(const Planes &planes, const MinimumSizes &sizes, int code, const char *what)
{
	for (unsigned int i = 0; i < sizes.size(); i++) {
		if (planes[i].size() < sizes[i])
			return failure(code, "Plane ", i, " of the ", what, " has ", planes[i].size(),
				       " bytes, but needs ", sizes[i]);
	}

	return {};
}

} /* namespace libcamera::padwalk */
