/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Turns linear rows into the rows of one output
 */

#pragma once

#include "padwalk/convert/converter.h"
#include "padwalk/convert/pixel_layout.h"
#include "padwalk/isp/chroma_filter.h"
#include "padwalk/isp/scaling.h"
#include "padwalk/isp/tables.h"

namespace libcamera::padwalk {

/*
 * Makes the rows of one output from demosaiced ones. It scales first, so that the cost of the colours
 * follows the size of the output.
 */
class RowWriter
{
public:
	RowWriter(const IspKernels &kernels, const Size &frame, const ImageFormat &output);

	/*
	 * The rows from \a top to before \a bottom, both even, are to be written. Returns
	 * how many more add() needs on each side, as far as the output has them.
	 */
	unsigned int begin(unsigned int top, unsigned int bottom, const IspTables &tables);
	/* Makes row \a y from the rows that its tap names. Nothing is read back from \a planes. */
	void add(const ConstRgbRows &upper, const ConstRgbRows &lower, const Scaling &scaling, const IspTables &tables,
		 const OutputPlanes &planes, unsigned int y);

private:
	ConstRgbRows scale(ConstRgbRows upper, const ConstRgbRows &lower, const Scaling &scaling, unsigned int y);
	void writeNext(const ConstRgbRows &rows, const ColourTables &tables, const OutputPlanes &planes);
	void writeRgb(const ConstRgbRows &rows, const ColourTables &tables, uint8_t *out);
	void writeYuv(const ConstRgbRows &rows, const ColourTables &tables, const OutputPlanes &planes, unsigned int y);
	void chroma(size_t upper, size_t lower, bool crFirst, uint8_t *out);

	const IspKernels &kernels_;
	ImageFormat output_;
	PixelLayout layout_;
	LumaCoding luma_ = {};
	/* Of Cb and Cr. */
	std::array<int16_t, 2> chromaGains_ = {};

	unsigned int next_ = 0;
	unsigned int bottom_ = 0;

	ChromaFilter filter_;
	RgbBuffer blended_;
	RgbBuffer resampled_;
	/* Differences from luma, of an even and an odd row. */
	std::array<RowBuffer<uint16_t>, 2> blue_;
	std::array<RowBuffer<uint16_t>, 2> red_;
	std::array<RowBuffer<uint8_t>, 3> bytes_;
};

} /* namespace libcamera::padwalk */
