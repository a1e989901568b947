/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the ISP takes and gives, for those who plan without it
 */

#include "padwalk/convert/debayer_limits.h"

#include <algorithm>

#include "libcamera/internal/bayer_format.h"

#include "padwalk/base/sizes.h"
#include "padwalk/convert/pixel_layout.h"

namespace libcamera::padwalk {

std::vector<PixelFormat> debayerInputs()
{
	using enum BayerFormat::Order;
	using enum BayerFormat::Packing;

	std::vector<PixelFormat> inputs;
	for (BayerFormat::Order order : { BGGR, GBRG, GRBG, RGGB, MONO }) {
		for (uint8_t depth = 8; depth <= 16; depth += 2) {
			for (BayerFormat::Packing packing : { None, CSI2, IPU3 }) {
				if (const PixelFormat format = BayerFormat(order, depth, packing).toPixelFormat();
				    format.isValid())
					inputs.push_back(format);
			}
		}
	}
	return inputs;
}

bool canDebayer(const PixelFormat &raw, const Size &size)
{
	return std::ranges::count(debayerInputs(), raw) && covers(size, kSmallestMosaic);
}

bool canCorrect(const PixelFormat &picture, const Size &size)
{
	const PixelLayout *layout = pixelLayout(picture);
	return layout && layout->packing != Packing::Jpeg &&
	       (layout->model != ColourModel::Grey || layout->packing == Packing::Planar) &&
	       covers(size, kSmallestMosaic);
}

ColorSpace debayeredColorSpace()
{
	return ColorSpace::Srgb;
}

} /* namespace libcamera::padwalk */
