/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Decoding of Motion JPEG frames
 */

#pragma once

#include <memory>
#include <stdint.h>
#include <vector>

#include <libcamera/base/span.h>

#include <libcamera/geometry.h>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

/*
 * libyuv's wrapper of libjpeg allocates a decoder for each frame and ignores
 * damaged data, so this uses libjpeg itself.
 */
class JpegDecoder
{
public:
	explicit JpegDecoder(const Size &size);
	~JpegDecoder();

	Status decode(Span<const uint8_t> data);

	/* Y, Cb and Cr of each pixel of the last frame. */
	const uint8_t *pixels() const { return pixels_.data(); }
	unsigned int stride() const { return size_.width * 3; }

private:
	struct Context;

	bool run(Span<const uint8_t> data);
	void readRows();

	Size size_;
	std::vector<uint8_t> pixels_;
	std::unique_ptr<Context> context_;
};

} /* namespace libcamera::padwalk */
