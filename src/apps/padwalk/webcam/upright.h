/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Turns the frames of a camera that cannot give them upright
 */

#pragma once

#include <vector>

#include <libcamera/orientation.h>

#include "padwalk/base/result.h"
#include "padwalk/compat/span.h"
#include "padwalk/convert/converter.h"

namespace libcamera::padwalk {

/* Turns frames upright. It does for V4L2 programs what libcamera leaves to its clients. */
class Upright
{
public:
	/* What to ask of a camera that gives that \a orientation, for upright frames of that \a size. */
	static const PixelFormat kInputFormat;
	static Size inputSize(const Size &size, Orientation orientation);

	Status configure(const ImageFormat &input, Orientation orientation, const ImageFormat &output);
	/* The result lasts until the next call. */
	Result<Span<const uint8_t>> turn(Span<const uint8_t> frame);

private:
	ImageFormat input_;
	ImageFormat turned_;
	ImageFormat output_;
	Orientation orientation_ = Orientation::Rotate0;

	FrameConverter converter_;
	std::vector<uint8_t> turnedFrame_;
	std::vector<uint8_t> outputFrame_;
};

} /* namespace libcamera::padwalk */
