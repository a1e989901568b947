/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Scales pixels of four bytes whole, and converts afterwards
 */

#include "padwalk/convert/pixel_scaler.h"

#include <string.h>

#include <libcamera/formats.h>

namespace libcamera::padwalk {

namespace {

constexpr unsigned int kPixelBytes = 4;

} /* namespace */

std::unique_ptr<PixelScaler> PixelScaler::create(const ImageFormat &input, const ImageFormat &output)
{
	if (pixelLayout(input.pixelFormat)->packing != Packing::FourBytes)
		return nullptr;

	ImageFormat pair = output;
	pair.size.height = 2;

	std::optional<DirectConversion> conversion = DirectConversion::find(
		{ input.pixelFormat, pair.size, { pair.size.width * kPixelBytes }, input.colorSpace }, pair);
	return conversion ? std::make_unique<PixelScaler>(input, output, std::move(*conversion)) : nullptr;
}

/* To the reader the frame is a single plane, which it need not unpack. */
PixelScaler::PixelScaler(const ImageFormat &input, const ImageFormat &output, DirectConversion conversion)
	: output_(output), sameFormat_(input.pixelFormat == output.pixelFormat),
	  reader_(input, *pixelLayout(formats::R8)), scaler_(reader_, 0, pictureSize(input), output.size, kPixelBytes),
	  conversion_(std::move(conversion)), pair_(size_t{ 2 } * kPixelBytes * output.size.width)
{
}

void PixelScaler::run(const uint8_t *in, const std::array<uint8_t *, 3> &out, const Rectangle &window)
{
	const size_t rowSize = pair_.size() / 2;
	const auto line = [&](size_t plane, size_t y) {
		return out[plane] ? out[plane] + y * output_.strides[plane] : nullptr;
	};

	reader_.begin({ in }, 0);
	scaler_.begin(window);

	for (unsigned int y = 0; y < output_.size.height; y++) {
		uint8_t *target = sameFormat_ ? line(0, y) : &pair_[y % 2 * rowSize];
		if (const uint8_t *row = scaler_.row(y, target); row != target)
			memcpy(target, row, rowSize);

		if (y % 2 && !sameFormat_)
			conversion_.run({ pair_.data() }, { line(0, y - 1), line(1, y / 2), line(2, y / 2) }, {});
	}
}

} /* namespace libcamera::padwalk */
