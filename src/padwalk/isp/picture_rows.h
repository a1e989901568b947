/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The rows of a picture in any layout of bytes, in cached memory
 */

#pragma once

#include <array>
#include <vector>

#include "padwalk/convert/converter.h"
#include "padwalk/convert/pixel_layout.h"

namespace libcamera::padwalk {

/* Holds the one or two rows that share their chroma, so that a buffer is read and written once and in order. */
class PictureRows
{
public:
	/* The samples of one component in one row. */
	struct Samples {
		uint8_t &operator[](size_t index) const { return first[index * step]; }

		uint8_t *first;
		size_t step;
	};

	/* The \a format must pass canCorrect(). */
	explicit PictureRows(const ImageFormat &format);

	/* For the rows from \a y on. An odd last row is repeated. */
	void load(const OutputPlanes &frame, unsigned int y);
	void store(const OutputPlanes &frame, unsigned int y);

	/* Y, Cb and Cr, or R, G and B. Only the first has a second \a row. */
	Samples component(unsigned int index, unsigned int row = 0);

private:
	bool isRgb565() const;
	template<typename Copy>
	void forEachRow(const OutputPlanes &frame, unsigned int y, const Copy &copy);

	ImageFormat format_;
	const PixelLayout &layout_;
	std::array<size_t, 3> rowBytes_ = {};
	/* One for each plane, and then the second row of the first. */
	std::array<std::vector<uint8_t>, 4> rows_;
	/* Three bytes for each pixel of RGB565. */
	std::vector<uint8_t> widened_;
};

} /* namespace libcamera::padwalk */
