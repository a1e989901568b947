/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Takes the colour noise out of the linear rows of one output
 */

#pragma once

#include "padwalk/isp/row_buffer.h"

namespace libcamera::padwalk {

/* Takes the colour noise out of the linear rows of one output. */
class ChromaFilter
{
public:
	/* The rows above and below that each one needs. */
	static constexpr unsigned int kReach = 3;

	ChromaFilter(const IspKernels &kernels, unsigned int width, unsigned int height);

	void add(const ConstRgbRows &rows, unsigned int y);
	/* The last row added must be the lowest within reach. */
	ConstRgbRows filtered(unsigned int y, const ChromaLimit &limit);

private:
	const IspKernels &kernels_;
	unsigned int width_;
	unsigned int height_;

	std::array<RgbBuffer, kReach + 1> sharp_;
	std::array<RgbBuffer, 2 * kReach + 1> spread_;
	RgbBuffer result_;
};

} /* namespace libcamera::padwalk */
