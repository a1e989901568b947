/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The layout of an image in memory
 */

#include "padwalk/convert/image_format.h"

#include <algorithm>
#include <numeric>

#include <libcamera/base/utils.h>

#include <libcamera/formats.h>

#include "libcamera/internal/formats.h"

#include "padwalk/convert/pixel_layout.h"

namespace libcamera::padwalk {

namespace {

constexpr std::array kOutputs = {
	formats::NV12,	 formats::YUYV,	  formats::YUV420,   formats::NV21,	formats::XRGB8888,
	formats::RGB888, formats::BGR888, formats::XBGR8888, formats::ABGR8888, formats::ARGB8888,
};

/* Keeps the size of a plane within 31 bits. */
constexpr unsigned int kLongestStride = 65536;

/* Conversion changes the encoding and the range, never primaries or gamma. */
ColorSpace outputColorSpace(const PixelFormat &format, const ColorSpace &input, const std::optional<ColorSpace> &wanted)
{
	/* Clients can do nothing with raw primaries, and would assume sRGB. */
	ColorSpace result = input.primaries == ColorSpace::Primaries::Raw ? ColorSpace::Srgb : input;

	if (wanted && *wanted != ColorSpace::Raw) {
		ColorSpace adjusted = *wanted;
		adjusted.adjust(format);
		result.ycbcrEncoding = adjusted.ycbcrEncoding;
		result.range = adjusted.range;
	} else if (result.ycbcrEncoding == ColorSpace::YcbcrEncoding::None) {
		/* What clients that ignore the colour space take YUV to be. */
		result.ycbcrEncoding = ColorSpace::YcbcrEncoding::Rec601;
		result.range = ColorSpace::Range::Limited;
	}

	/* Readers of grey take all 256 codes for levels. */
	if (format == formats::R8)
		result.range = ColorSpace::Range::Full;

	result.adjust(format);
	return result;
}

} /* namespace */

std::vector<unsigned int> planeSizes(const ImageFormat &format)
{
	const PixelFormatInfo &info = PixelFormatInfo::info(format.pixelFormat);

	std::vector<unsigned int> sizes(info.numPlanes());
	for (unsigned int i = 0; i < sizes.size(); i++)
		sizes[i] = info.planeSize(format.size.height, i, format.strides[i]);

	return sizes;
}

unsigned int frameSize(const ImageFormat &format)
{
	const std::vector<unsigned int> sizes = planeSizes(format);
	return std::accumulate(sizes.begin(), sizes.end(), 0U);
}

ImageFormat withStride(ImageFormat format, unsigned int stride)
{
	const PixelFormatInfo &info = PixelFormatInfo::info(format.pixelFormat);
	const unsigned int group = info.planes[0].bytesPerGroup;

	stride = std::max(std::min(stride, kLongestStride), info.stride(format.size.width, 0));

	/* Clients derive the other planes' strides from the first, and samples are read as whole words. */
	if (info.numPlanes() > 1 || group != 3)
		stride = utils::alignUp(stride, group);

	for (unsigned int i = 0; i < info.numPlanes(); i++)
		format.strides[i] = stride * info.planes[i].bytesPerGroup / group;

	return format;
}

Size pictureSize(const ImageFormat &format)
{
	if (V4L2_FIELD_HAS_T_OR_B(format.field))
		return { format.size.width, format.size.height * 2 };

	return format.size;
}

bool canFlip(const ImageFormat &format)
{
	const PixelLayout *layout = pixelLayout(format.pixelFormat);
	return layout && layout->packing != Packing::Csi2Packed10 && layout->packing != Packing::Csi2Packed12 &&
	       layout->packing != Packing::Jpeg && format.field == V4L2_FIELD_NONE;
}

Span<const PixelFormat> conversionOutputs()
{
	return kOutputs;
}

ImageFormat conversionOutput(const PixelFormat &format, const Size &size, const ColorSpace &input,
			     const std::optional<ColorSpace> &wanted, unsigned int alignment)
{
	const PixelFormatInfo &info = PixelFormatInfo::info(format);

	ImageFormat output;
	output.pixelFormat = format;
	output.size = size;
	output.colorSpace = outputColorSpace(format, input, wanted);

	const bool pads = alignment && info.bitsPerPixel != 24;
	return withStride(output, pads ? utils::alignUp(info.stride(size.width, 0), alignment) : 0);
}

} /* namespace libcamera::padwalk */
