/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Hot and dead pixels
 */

#pragma once

#include "padwalk/isp/step.h"
#include "padwalk/isp/steps/noise_line.h"

namespace libcamera::padwalk {

/*
 * Replaces a raw sample that is far outside the range of its eight neighbours of the same colour. A lens
 * spreads even a point of light, so one whose nearest samples have moved with it is left alone.
 */
class DefectsStep : public Step
{
public:
	DefectsStep(const Size &size, KernelSet kernels);

	bool prepare(const IspParams &params) override;
	void makeRow(const StepRow &row) const override;

private:
	void (*kernel_)(const StepRow &row, NoiseLine noise, size_t width);
	NoiseLine noise_ = {};
};

} /* namespace libcamera::padwalk */
