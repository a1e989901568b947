/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The quick ways from a mosaic to red, green and blue
 */

#pragma once

#include "padwalk/isp/bayer_cell.h"
#include "padwalk/isp/step.h"

namespace libcamera::padwalk {

class BilinearStep : public Step
{
public:
	BilinearStep(const Size &size, const BayerCell &cell, KernelSet kernels);

	void makeRow(const StepRow &row) const override { kernel_(row, cell_.row(row.y), shape_.size.width); }

private:
	void (*kernel_)(const StepRow &row, BayerRow colours, size_t width);
	BayerCell cell_;
};

/*
 * Makes one pixel of each 2x2 cell. Red and blue take from their neighbours so as to lie in the
 * centre, or edges would get coloured fringes.
 */
class BinStep : public Step
{
public:
	BinStep(const Size &size, const BayerCell &cell, KernelSet kernels);

	int firstInput(unsigned int y) const override { return 2 * static_cast<int>(y) - 1; }
	void makeRow(const StepRow &row) const override { kernel_(row, cell_.upper, shape_.size.width); }

private:
	void (*kernel_)(const StepRow &row, BayerRow colours, size_t width);
	BayerCell cell_;
};

/* Lets the samples of a mono sensor stand for all three. */
class GreyStep : public Step
{
public:
	explicit GreyStep(const Size &size) : Step({ size }, { .forwards = true }) {}

	void makeRow(const StepRow &row) const override { row.out().fill((*row.inputs[0])[0]); }
};

} /* namespace libcamera::padwalk */
