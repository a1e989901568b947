/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Noise in colour
 */

#pragma once

#include "padwalk/isp/step.h"
#include "padwalk/isp/steps/noise_line.h"

namespace libcamera::padwalk {

/* These two give each pixel the colour of its surroundings, and keep its brightness. The width is even. */

/*
 * Leaves one plane with the colour beside each pair of pixels: by how much red exceeds green, and by how
 * much blue does, both halved and around 32768. The pixels follow it. Every other pixel is enough, across
 * and down, as the demosaic has mixed each with its neighbours.
 */
class SpreadStep : public Step
{
public:
	SpreadStep(const Size &size, KernelSet kernels);

	bool prepare(const IspParams &params) override;
	void makeRow(const StepRow &row) const override;

private:
	void (*kernel_)(const StepRow &row, size_t width);
};

/* A colour may move as far as noise would, and less if its surroundings differ more. */
class SmoothChromaStep : public Step
{
public:
	SmoothChromaStep(const Size &size, KernelSet kernels);

	bool prepare(const IspParams &params) override;
	void makeRow(const StepRow &row) const override { kernel_(row, noise_, greyBelow_, shape_.size.width); }

private:
	void (*kernel_)(const StepRow &row, NoiseLine noise, uint16_t greyBelow, size_t width);
	NoiseLine noise_ = {};
	/* Halved, as the colours are. */
	uint16_t greyBelow_ = 0;
};

} /* namespace libcamera::padwalk */
