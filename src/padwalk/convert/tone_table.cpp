/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Gamma and contrast for RGB that no ISP of ours has made
 */

#include "padwalk/convert/tone_table.h"

#include <algorithm>
#include <cmath>

#include "padwalk/convert/pixel_layout.h"

namespace libcamera::padwalk {

ToneTable::ToneTable(double contrast, double power)
{
	for (size_t code = 0; code < codes_.size(); code++) {
		const double stretched = std::clamp((code / 255.0 - 0.5) * contrast + 0.5, 0.0, 1.0);
		codes_[code] = std::lround(255 * std::pow(stretched, power));
	}
}

void ToneTable::apply(const ImageFormat &format, const OutputPlanes &frame) const
{
	const PixelLayout &layout = *pixelLayout(format.pixelFormat);
	const size_t pixelBytes = layout.packing == Packing::ThreeBytes ? 3 : 4;

	for (size_t y = 0; y < format.size.height; y++) {
		uint8_t *pixel = frame[0].data() + y * format.strides[0];

		for (size_t x = 0; x < format.size.width; x++, pixel += pixelBytes) {
			for (const uint8_t place : layout.order)
				pixel[place] = codes_[pixel[place]];
		}
	}
}

} /* namespace libcamera::padwalk */
