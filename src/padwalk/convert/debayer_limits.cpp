/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What libcamera's software ISP makes of a raw image, known without creating one
 */

#include "padwalk/convert/debayer_limits.h"

#include "libcamera/internal/bayer_format.h"

namespace libcamera::padwalk {

namespace {

constexpr unsigned int kPatternHeight = 2;

/* The pixels after which both the colours and the packing repeat. */
std::optional<unsigned int> patternWidth(const BayerFormat &format)
{
	if (!format.isValid() || format.order == BayerFormat::MONO)
		return std::nullopt;

	const unsigned int depth = format.bitDepth;

	if (format.packing == BayerFormat::Packing::None && (depth == 8 || depth == 10 || depth == 12))
		return 2;
	if (format.packing == BayerFormat::Packing::CSI2 && (depth == 10 || depth == 12))
		return depth == 10 ? 4 : 2;

	return std::nullopt;
}

} /* namespace */

std::optional<Size> debayeredSize(const PixelFormat &raw, const Size &size)
{
	const std::optional<unsigned int> pattern = patternWidth(BayerFormat::fromPixelFormat(raw));
	if (!pattern || size.width < 3 * *pattern || size.height < kPatternHeight)
		return std::nullopt;

	/* Interpolation costs one pattern on the left and one on the right. */
	return Size(size.width - 2 * *pattern, size.height).alignedDownTo(*pattern, kPatternHeight);
}

ColorSpace debayeredColorSpace()
{
	return ColorSpace::Srgb;
}

} /* namespace libcamera::padwalk */
