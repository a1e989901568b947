/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Mirrors frames in place, for sources that cannot
 */

#pragma once

#include <array>
#include <vector>

#include <libcamera/transform.h>

#include "padwalk/convert/converter.h"

namespace libcamera::padwalk {

/* Flips the frames of one layout horizontally, vertically or both ways. */
class Flipper
{
public:
	/* The \a format must be one of which canFlip() holds. */
	Flipper(const ImageFormat &format, Transform flips);

	/* The planes must be large enough for the format. */
	void flip(const OutputPlanes &frame);

private:
	struct Plane {
		unsigned int rows = 0;
		unsigned int stride = 0;
		/* What moves as a whole: a sample, a pixel, or two pixels that share their chroma. */
		unsigned int groups = 0;
		unsigned int groupBytes = 0;
	};

	void moveRow(const Plane &plane, const uint8_t *from, uint8_t *to) const;

	Transform flips_;
	std::array<Plane, 3> planes_;
	/* For packed YUV: the shuffle that swaps the two pixels of a group. */
	const uint8_t *lumaSwap_ = nullptr;
	std::vector<uint8_t> row_;
};

} /* namespace libcamera::padwalk */
