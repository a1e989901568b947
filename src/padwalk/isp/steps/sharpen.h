/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Sharpening
 */

#pragma once

#include "padwalk/isp/step.h"
#include "padwalk/isp/steps/noise_line.h"

namespace libcamera::padwalk {

/*
 * Moves each pixel away from the mean of the greens at its corners, by what exceeds the noise. It stays
 * within their range, so that edges get steeper, but have no halo, and specks grow no brighter.
 */
class SharpenStep : public Step
{
public:
	SharpenStep(const Size &size, KernelSet kernels);

	bool prepare(const IspParams &params) override;
	void makeRow(const StepRow &row) const override { kernel_(row, noise_, amount_, shape_.size.width); }

private:
	void (*kernel_)(const StepRow &row, NoiseLine noise, int16_t amount, size_t width);
	NoiseLine noise_ = {};
	/* In 8192ths. */
	int16_t amount_ = 0;
};

} /* namespace libcamera::padwalk */
