/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Puts a mono sensor's samples into the high bits of R16
 */

#pragma once

#include <stdint.h>
#include <vector>

#include "padwalk/convert/frame_checks.h"
#include "padwalk/convert/pixel_layout.h"

namespace libcamera::padwalk {

class SampleWidener
{
public:
	/* Both have one size. */
	static Result<SampleWidener> create(const ImageFormat &input, const ImageFormat &output);

	Status copy(const InputPlanes &input, const OutputPlanes &output);

private:
	void widenRow();

	ImageFormat input_;
	ImageFormat output_;
	MinimumSizes inputSizes_ = {};
	MinimumSizes outputSizes_ = {};
	Packing packing_ = Packing::Planar;
	/* The buffers may be uncached. */
	std::vector<uint8_t> bytes_;
	std::vector<uint16_t> words_;
};

} /* namespace libcamera::padwalk */
