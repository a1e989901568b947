/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Scales pixels of four bytes whole, and converts afterwards
 */

#pragma once

#include <array>
#include <memory>
#include <stdint.h>
#include <vector>

#include "padwalk/convert/component_scaler.h"
#include "padwalk/convert/direct_conversion.h"

namespace libcamera::padwalk {

/*
 * Scales four-byte pixels whole. Splitting such pixels into components would cost more than scaling
 * their fourth byte does.
 */
class PixelScaler
{
public:
	/* Null unless the \a input has such pixels, and libyuv can make the \a output of them. */
	static std::unique_ptr<PixelScaler> create(const ImageFormat &input, const ImageFormat &output);

	PixelScaler(const ImageFormat &input, const ImageFormat &output, DirectConversion conversion);

	void run(const uint8_t *in, const std::array<uint8_t *, 3> &out, const Rectangle &window);

private:
	ImageFormat output_;
	bool sameFormat_;
	PictureReader reader_;
	ComponentScaler scaler_;
	/* Of a pair of scaled rows. */
	DirectConversion conversion_;
	std::vector<uint8_t> pair_;
};

} /* namespace libcamera::padwalk */
