/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Where the components of a pixel format are in memory
 */

#include "padwalk/convert/pixel_layout.h"

#include <libcamera/formats.h>

namespace libcamera::padwalk {

namespace {

using enum ColourModel;
using enum Packing;

/* The RGB names list a little-endian word, so memory has them backwards. */
constexpr PixelLayout kLayouts[] = {
	{ formats::YUYV, Yuv, Yuyv, { 0, 1, 2 }, 2, 1 },
	{ formats::YVYU, Yuv, Yuyv, { 0, 2, 1 }, 2, 1 },
	{ formats::UYVY, Yuv, Uyvy, { 0, 1, 2 }, 2, 1 },
	{ formats::VYUY, Yuv, Uyvy, { 0, 2, 1 }, 2, 1 },
	{ formats::NV12, Yuv, SemiPlanar, { 0, 1, 2 }, 2, 2 },
	{ formats::NV21, Yuv, SemiPlanar, { 0, 2, 1 }, 2, 2 },
	{ formats::NV16, Yuv, SemiPlanar, { 0, 1, 2 }, 2, 1 },
	{ formats::NV61, Yuv, SemiPlanar, { 0, 2, 1 }, 2, 1 },
	{ formats::NV24, Yuv, SemiPlanar, { 0, 1, 2 } },
	{ formats::NV42, Yuv, SemiPlanar, { 0, 2, 1 } },
	{ formats::YUV420, Yuv, Planar, { 0, 1, 2 }, 2, 2 },
	{ formats::YVU420, Yuv, Planar, { 0, 2, 1 }, 2, 2 },
	{ formats::YUV422, Yuv, Planar, { 0, 1, 2 }, 2, 1 },
	{ formats::YVU422, Yuv, Planar, { 0, 2, 1 }, 2, 1 },
	{ formats::YUV444, Yuv, Planar, { 0, 1, 2 } },
	{ formats::YVU444, Yuv, Planar, { 0, 2, 1 } },
	{ formats::AVUY8888, Yuv, FourBytes, { 0, 1, 2 } },
	{ formats::XVUY8888, Yuv, FourBytes, { 0, 1, 2 } },
	{ formats::MJPEG, Yuv, Jpeg },

	{ formats::RGB888, Rgb, ThreeBytes, { 2, 1, 0 } },
	{ formats::BGR888, Rgb, ThreeBytes, { 0, 1, 2 } },
	{ formats::XRGB8888, Rgb, FourBytes, { 2, 1, 0 } },
	{ formats::ARGB8888, Rgb, FourBytes, { 2, 1, 0 } },
	{ formats::XBGR8888, Rgb, FourBytes, { 0, 1, 2 } },
	{ formats::ABGR8888, Rgb, FourBytes, { 0, 1, 2 } },
	{ formats::RGBX8888, Rgb, FourBytes, { 3, 2, 1 } },
	{ formats::RGBA8888, Rgb, FourBytes, { 3, 2, 1 } },
	{ formats::BGRX8888, Rgb, FourBytes, { 1, 2, 3 } },
	{ formats::BGRA8888, Rgb, FourBytes, { 1, 2, 3 } },
	{ formats::RGB565, Rgb, Rgb565 },
	{ formats::RGB565_BE, Rgb, Rgb565BigEndian },

	{ formats::R8, Grey, Planar },
	{ formats::R10, Grey, Word10 },
	{ formats::R12, Grey, Word12 },
	{ formats::R16, Grey, Word16 },
	{ formats::R10_CSI2P, Grey, Csi2Packed10 },
	{ formats::R12_CSI2P, Grey, Csi2Packed12 },
};

} /* namespace */

const PixelLayout *pixelLayout(const PixelFormat &format)
{
	for (const PixelLayout &layout : kLayouts) {
		if (layout.format == format)
			return &layout;
	}

	return nullptr;
}

std::vector<PixelFormat> conversionInputs()
{
	std::vector<PixelFormat> inputs;
	for (const PixelLayout &layout : kLayouts)
		inputs.push_back(layout.format);
	return inputs;
}

} /* namespace libcamera::padwalk */
