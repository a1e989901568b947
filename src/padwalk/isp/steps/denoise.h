/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Noise in brightness, over space and time
 */

#pragma once

#include "padwalk/isp/row_memory.h"
#include "padwalk/isp/step.h"
#include "padwalk/isp/steps/noise_line.h"

namespace libcamera::padwalk {

/*
 * Averages each raw sample with those of its eight neighbours that are within the noise. Where that result
 * and those beside it are what they were in the last frame, it averages over time instead, which keeps detail.
 */
class DenoiseStep : public Step
{
public:
	struct Filter {
		uint16_t black;
		/* The lower of the two is the largest difference that is noise. */
		std::array<NoiseLine, 2> reach;
		/* The share of the last frame, in 32768ths. */
		int16_t memory;
	};

	DenoiseStep(const Size &size, KernelSet kernels);

	/* After each frame that has been developed, with this step or \a without. */
	void advance(bool without);

	bool prepare(const IspParams &params) override;
	void makeRow(const StepRow &row) const override;

private:
	uint16_t *history(unsigned int frame, unsigned int y) const;

	void (*inSpace_)(const StepRow &row, Filter filter, uint16_t *out, size_t width);
	void (*inTime_)(const StepRow &row, Filter filter, const uint16_t *last, uint16_t *out, size_t width);
	Filter filter_ = {};

	/* Of two frames, as one band still reads the rows that its neighbour writes. */
	RowMemory history_;
	unsigned int current_ = 0;
	/* Those that the last one stands for, and their exposure. */
	unsigned int frames_ = 0;
	float exposure_ = 0.0f;
	float nextExposure_ = 0.0f;
};

} /* namespace libcamera::padwalk */
