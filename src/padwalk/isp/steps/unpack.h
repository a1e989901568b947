/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads the rows of a raw frame
 */

#pragma once

#include "padwalk/isp/mosaic.h"
#include "padwalk/isp/step.h"

namespace libcamera::padwalk {

/*
 * The first step. It puts each sample in the high bits of a word, clamps one that exceeds its depth, and
 * holds one that is known to be hot down to its neighbours.
 */
class UnpackStep : public Step
{
public:
	/* Where the bits of eight packed samples are. */
	struct Fields {
		unsigned int depth;
		/* For each sample, a zero and then the byte that has its high bits, if one does. */
		alignas(16) std::array<uint8_t, 16> high;
		/* The two bytes that hold the rest, and the factor that moves that to the top. */
		alignas(16) std::array<uint8_t, 16> rest;
		alignas(16) std::array<uint16_t, 8> factors;
	};

	UnpackStep(const Mosaic &mosaic, KernelSet kernels);

	void setFrame(const uint8_t *frame) { frame_ = frame; }
	void prefetch(unsigned int y) const;
	bool prepare(const IspParams &params) override;
	void makeRow(const StepRow &row) const override;

private:
	void (*kernel_)(const uint8_t *in, const Fields &fields, uint16_t *out, size_t width);
	Fields fields_ = {};
	size_t stride_;
	size_t rowBytes_;
	const uint8_t *frame_ = nullptr;

	std::array<IspParams::Place, IspParams::kMostHotPixels> hot_ = {};
	size_t hotCount_ = 0;
};

} /* namespace libcamera::padwalk */
