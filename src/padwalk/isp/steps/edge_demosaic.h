/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * From a mosaic to red, green and blue, along edges
 */

#pragma once

#include "padwalk/isp/bayer_cell.h"
#include "padwalk/isp/step.h"

namespace libcamera::padwalk {

/*
 * These four follow each other. Green is guessed across and down as Hamilton and Adams do, and taken from the
 * direction in which its difference from the other colour is the steadier. Red and blue follow that difference.
 *
 * They work on square roots, where an overshoot does not turn a shadow black. The greens of a row are kept
 * apart from its other samples, so that each kernel fills its vectors with sites of one kind.
 */

/* Leaves the roots of the greens and of the other samples. */
class RootsStep : public Step
{
public:
	RootsStep(const Size &size, const BayerCell &cell, KernelSet kernels);

	void makeRow(const StepRow &row) const override;

private:
	void (*kernel_)(const uint16_t *in, uint16_t *even, uint16_t *odd, size_t pairs);
	BayerCell cell_;
};

/* Leaves by how much green exceeds each other sample, as guessed across and down; and then the roots. */
class GreenGuessesStep : public Step
{
public:
	GreenGuessesStep(const Size &size, const BayerCell &cell, KernelSet kernels);

	void makeRow(const StepRow &row) const override;

private:
	void (*kernel_)(const StepRow &row, ptrdiff_t side, size_t pairs);
	BayerCell cell_;
};

/* Leaves half of that excess, as chosen; and then the roots. */
class GreenChoiceStep : public Step
{
public:
	GreenChoiceStep(const Size &size, KernelSet kernels);

	void makeRow(const StepRow &row) const override;

private:
	void (*kernel_)(const StepRow &row, size_t pairs);
};

/* Leaves linear red, green and blue. */
class RedAndBlueStep : public Step
{
public:
	RedAndBlueStep(const Size &size, const BayerCell &cell, KernelSet kernels);

	void makeRow(const StepRow &row) const override { kernel_(row, cell_.row(row.y), (shape_.size.width + 1) / 2); }

private:
	void (*kernel_)(const StepRow &row, BayerRow colours, size_t pairs);
	BayerCell cell_;
};

} /* namespace libcamera::padwalk */
