/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Which of libyuv's functions suit a layout and a colour space
 */

#pragma once

#include <optional>
#include <stdint.h>

#include <libcamera/color_space.h>

#include "padwalk/convert/pixel_layout.h"

namespace libyuv {
struct YuvConstants;
}

namespace libcamera::padwalk {

using PlanarCall = int (*)(const uint8_t *in, int stride, uint8_t *y, int yStride, uint8_t *u, int uStride, uint8_t *v,
			   int vStride, int width, int height);

struct ToPlanarYuv {
	PlanarCall to420;
	PlanarCall to422;
};

/* For packed YUV 4:2:2. The chroma planes come out in the format's own order. */
std::optional<ToPlanarYuv> toPlanarYuv(const PixelLayout &from);
std::optional<ToPlanarYuv> rgbToPlanarYuv(const PixelLayout &from, const PixelLayout &to, const ColorSpace &colorSpace);

struct ToRgb {
	const libyuv::YuvConstants *constants;
	/* libyuv writes blue first. With Cr passed for Cb, and constants to match, it writes red first. */
	bool swapsChroma;
};

std::optional<ToRgb> yuvToRgb(const PixelLayout &from, const ColorSpace &colorSpace, const PixelLayout &to);

} /* namespace libcamera::padwalk */
