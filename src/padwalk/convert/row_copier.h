/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Copies frames to rows of another length
 */

#pragma once

#include <array>

#include "padwalk/base/result.h"
#include "padwalk/convert/converter.h"
#include "padwalk/convert/frame_checks.h"

namespace libcamera::padwalk {

/* Changes the strides of any uncompressed format, and nothing else. */
class RowCopier
{
public:
	/* The formats differ in their strides alone. */
	static Result<RowCopier> create(const ImageFormat &input, const ImageFormat &output);

	Status copy(const InputPlanes &input, const OutputPlanes &output) const;

private:
	struct Plane {
		int rowBytes = 0;
		int rows = 0;
		int inputStride = 0;
		int outputStride = 0;
	};

	std::array<Plane, 3> planes_;
	MinimumSizes inputSizes_ = {};
	MinimumSizes outputSizes_ = {};
};

} /* namespace libcamera::padwalk */
