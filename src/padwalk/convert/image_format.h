/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The layout of an image in memory
 */

#pragma once

#include <array>
#include <optional>
#include <stdint.h>
#include <vector>

#include <linux/videodev2.h>

#include <libcamera/color_space.h>
#include <libcamera/geometry.h>
#include <libcamera/pixel_format.h>

#include "padwalk/compat/span.h"

namespace libcamera::padwalk {

struct ImageFormat {
	PixelFormat pixelFormat;
	/* With V4L2_FIELD_ALTERNATE, _TOP or _BOTTOM: that of one field. */
	Size size;
	/* Bytes per line of each colour plane. */
	std::array<unsigned int, 3> strides = {};
	ColorSpace colorSpace = ColorSpace::Raw;
	uint32_t field = V4L2_FIELD_NONE;
};

/* The colour planes of a frame. For JPEG, the first is the compressed data. */
using InputPlanes = std::array<Span<const uint8_t>, 3>;
using OutputPlanes = std::array<Span<uint8_t>, 3>;

/* The bytes that each colour plane of \a format takes. */
std::vector<unsigned int> planeSizes(const ImageFormat &format);

/* Those of all planes together. */
unsigned int frameSize(const ImageFormat &format);

/* With the least stride that it can have from \a stride up. Zero gives rows without padding. */
ImageFormat withStride(ImageFormat format, unsigned int stride);

/* The size of the whole picture: twice as high as a buffer of one field. */
Size pictureSize(const ImageFormat &format);

/* Not so for raw, compressed or interlaced frames. */
bool canFlip(const ImageFormat &format);

/* The formats that conversion produces, the most useful first. */
Span<const PixelFormat> conversionOutputs();

/*
 * The layout that conversion gives an output of even width and height. The
 * \a wanted colour space is granted as far as it can be produced from \a input.
 * Rows are padded to \a alignment bytes, except those of three-byte RGB.
 */
ImageFormat conversionOutput(const PixelFormat &format, const Size &size, const ColorSpace &input,
			     const std::optional<ColorSpace> &wanted, unsigned int alignment = 0);

} /* namespace libcamera::padwalk */
