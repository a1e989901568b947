/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Where the components of a pixel format are in memory
 */

#pragma once

#include <array>
#include <stdint.h>
#include <vector>

#include <libcamera/pixel_format.h>

namespace libcamera::padwalk {

enum class ColourModel {
	Yuv,
	Rgb,
	Grey,
};

enum class Packing {
	Planar,
	SemiPlanar,
	Yuyv,
	Uyvy,
	ThreeBytes,
	FourBytes,
	Rgb565,
	Rgb565BigEndian,
	/* One component in the low bits of a little-endian word. */
	Word10,
	Word12,
	Word16,
	Csi2Packed10,
	Csi2Packed12,
	Jpeg,
};

struct PixelLayout {
	PixelFormat format;
	ColourModel model;
	Packing packing;
	/* The places of Y, Cb, Cr or R, G, B among the format's channels. */
	std::array<uint8_t, 3> order = { 0, 1, 2 };
	/* Pixels per sample of the second and third component. */
	uint8_t horizontalSubsampling = 1;
	uint8_t verticalSubsampling = 1;
};

/* Null for a format that conversion cannot read. */
const PixelLayout *pixelLayout(const PixelFormat &format);

/* The formats that have a layout. */
std::vector<PixelFormat> conversionInputs();

} /* namespace libcamera::padwalk */
