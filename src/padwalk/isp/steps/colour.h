/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colour matrix, the tone curve, and an output's pixel format
 */

#pragma once

#include "padwalk/convert/converter.h"
#include "padwalk/convert/pixel_layout.h"
#include "padwalk/isp/step.h"

namespace libcamera::padwalk {

/*
 * The last step. It writes the client's buffer, and reads nothing back from it.
 *
 * In YUV, the mean of the pixels that share their chroma takes the whole way, and their luma differs from
 * its as that of greys would. So one of its rows is a row of such blocks.
 */
class ColourStep : public Step
{
public:
	struct Tables {
		/* For three colours, and for the grey that is as bright; in 4096ths. */
		std::array<std::array<int16_t, 3>, 4> matrix;

		/*
		 * A linear level has 12 bits, and its darkest 16th is stretched 16 times. The high byte of that
		 * is the index of a straight piece. It gives 256ths of a code, less 32768, as 256 times its base
		 * plus its slope times the stretched level, in 16 bits that wrap around.
		 */
		alignas(16) std::array<uint8_t, 32> bases;
		alignas(16) std::array<uint8_t, 32> slopes;

		/* In 32768ths: of those colours in half of luma, of luma in its code, and of the two in chroma. */
		std::array<int16_t, 3> weights;
		int16_t span;
		std::array<int16_t, 2> chromaGains;
		/* In 256ths of a code. */
		uint16_t offset;
	};

	/* Red, green and blue; or the upper row of luma, the lower if there is one, and the pairs of chroma. */
	using Lines = std::array<uint8_t *, 3>;

	ColourStep(const ImageFormat &format, bool isMono, KernelSet kernels);

	void setPlanes(const OutputPlanes &planes) { planes_ = planes; }

	bool prepare(const IspParams &params) override;
	int firstInput(unsigned int y) const override { return static_cast<int>(y * needs_.rows); }
	void makeRow(const StepRow &row) const override;

private:
	void (*toRgb_)(const Planes &in, const Tables &tables, const Lines &out, size_t width);
	void (*toYuv_)(const Planes &upper, const Planes &lower, const Tables &tables, const Lines &out,
		       uint16_t *scratch, size_t width);

	ImageFormat format_;
	PixelLayout layout_;
	bool isMono_;
	/* Those of the tables. Blue comes before red if Cb does before Cr. */
	std::array<unsigned int, 3> colours_;
	Tables tables_ = {};
	OutputPlanes planes_;
};

} /* namespace libcamera::padwalk */
