/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The part of a picture that an output shows
 */

#include "padwalk/convert/geometry.h"

#include <algorithm>
#include <errno.h>

namespace libcamera::padwalk {

namespace {

/* Rectangle::boundedTo() overflows with the extremes that a client may send. */
Rectangle clip(const Rectangle &crop, const Size &size)
{
	const auto bound = [](int64_t position, unsigned int limit) {
		return static_cast<int>(std::clamp<int64_t>(position, 0, limit));
	};

	const int x = bound(crop.x, size.width);
	const int y = bound(crop.y, size.height);

	return { x, y,
		 Size(bound(int64_t{ crop.x } + crop.width, size.width) - x,
		      bound(int64_t{ crop.y } + crop.height, size.height) - y) };
}

} /* namespace */

Result<Rectangle> cropWindow(const Rectangle &crop, const Size &picture)
{
	const Rectangle window = crop.isNull() ? Rectangle(picture) : clip(crop, picture);
	if (!window.width || !window.height)
		return failure(-EINVAL, "The crop ", crop, " has no pixel of the ", picture, " picture");

	return window;
}

Rectangle fitAspectRatio(const Rectangle &crop, const Size &output)
{
	const auto scaled = [](unsigned int length, unsigned int numerator, unsigned int denominator) {
		return std::max((length * numerator + denominator / 2) / denominator, 1U);
	};

	const Size size = crop.size().boundedTo(
		{ scaled(crop.height, output.width, output.height), scaled(crop.width, output.height, output.width) });

	return { crop.x + static_cast<int>((crop.width - size.width) / 2),
		 crop.y + static_cast<int>((crop.height - size.height) / 2), size };
}

} /* namespace libcamera::padwalk */
