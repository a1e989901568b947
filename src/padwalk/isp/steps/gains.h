/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Black level, lens shading, white balance and digital gain
 */

#pragma once

#include "padwalk/isp/bayer_cell.h"
#include "padwalk/isp/row_memory.h"
#include "padwalk/isp/step.h"

namespace libcamera::padwalk {

/* Takes the sensor's samples to linear ones, and clips them at white. */
class GainsStep : public Step
{
public:
	struct RowGains {
		/* Of the even and the odd samples. */
		std::array<uint16_t, 2> black;
		/* A gain of one is 32768 >> shift. */
		int shift;
		/* A gain for each sample, below 32768, in the rows of the grid above and below. */
		const uint16_t *upper;
		const uint16_t *lower;
		/* The share of the lower, in 32768ths. */
		int16_t weight;
	};

	GainsStep(const Size &size, const BayerCell &cell, unsigned int depth, KernelSet kernels);

	bool prepare(const IspParams &params) override;
	void makeRow(const StepRow &row) const override;

private:
	using Grids = std::array<IspParams::ShadingGrid, 3>;

	uint16_t *gainRow(size_t index) const { return gainRows_.data() + index * RowMemory::pitch(shape_.size.width); }
	void expandGrids();

	void (*kernel_)(const uint16_t *in, const RowGains &gains, uint16_t *out, size_t width);
	BayerCell cell_;
	unsigned int depth_;

	std::array<uint16_t, 3> black_ = {};
	int shift_ = 1;
	/* All gains in one, on the kernel's scale. */
	Grids grids_ = {};
	/* Each row of those at the frame's width: for even rows, then for odd ones. */
	RowMemory gainRows_;
};

} /* namespace libcamera::padwalk */
