/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Takes linear pictures to an output's size
 */

#pragma once

#include "padwalk/isp/scaling.h"
#include "padwalk/isp/step.h"

namespace libcamera::padwalk {

/* Averages each 2x2 pixels. */
class HalveStep : public Step
{
public:
	HalveStep(const Size &size, KernelSet kernels);

	int firstInput(unsigned int y) const override { return 2 * static_cast<int>(y); }
	void makeRow(const StepRow &row) const override;

private:
	void (*kernel_)(const uint16_t *upper, const uint16_t *lower, uint16_t *out, size_t width);
};

/* Takes out the detail that the next two steps would turn into moire. */
class SoftenStep : public Step
{
public:
	SoftenStep(const Size &frame, const Scaling &scaling, KernelSet kernels);

	bool prepare(const IspParams &params) override;
	void makeRow(const StepRow &row) const override;

private:
	void (*kernel_)(const StepRow &row, unsigned int plane, int16_t weight, size_t width);
	const Scaling &scaling_;
	int16_t weight_ = 0;
};

/* Leaves the output's rows, and the columns that it shows. */
class ScaleRowsStep : public Step
{
public:
	ScaleRowsStep(const Size &frame, const Scaling &scaling, KernelSet kernels);

	bool prepare(const IspParams &params) override;
	int firstInput(unsigned int y) const override { return static_cast<int>(scaling_.row(y).index); }
	void makeRow(const StepRow &row) const override;

private:
	void (*kernel_)(const uint16_t *upper, const uint16_t *lower, int16_t weight, uint16_t *out, size_t width);
	const Scaling &scaling_;
};

class ScaleColumnsStep : public Step
{
public:
	ScaleColumnsStep(const Scaling &scaling, KernelSet kernels);

	bool prepare(const IspParams &) override { return scaling_.resamples(); }
	void makeRow(const StepRow &row) const override;

private:
	void (*kernel_)(const StepRow &row, const TapBlock *blocks, const int16_t *weights, size_t width);
	const Scaling &scaling_;
};

} /* namespace libcamera::padwalk */
