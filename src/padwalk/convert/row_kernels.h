/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The operations on rows of samples that libyuv lacks
 */

#pragma once

#include <array>
#include <stdint.h>

namespace libcamera::padwalk {

/* One row of each of the three components. */
using ComponentRows = std::array<const uint8_t *, 3>;

/* How eight output samples follow from sixteen consecutive input samples. */
struct ResampleBlock {
	static constexpr unsigned int kInputs = 16;
	static constexpr unsigned int kOutputs = 8;

	/* The left and right neighbour of each output, counted from offset. */
	std::array<uint8_t, 2 * kOutputs> neighbours;
	/* The share of the right neighbour, in 256ths. */
	std::array<uint16_t, kOutputs> weights;
	uint32_t offset;
};

/* One output component as a weighted sum of the input components. */
struct ComponentMix {
	static constexpr int kGainBits = 13;
	static constexpr int kOffsetBits = 4;

	std::array<int16_t, 3> gains;
	int16_t offset;
};

/* Writes \a width samples, by as many \a blocks as that takes. */
void resampleRow(const uint8_t *in, const ResampleBlock *blocks, uint8_t *out, unsigned int width);

/* Averages squares of four from two rows of \a width samples, which may be the same row. */
void halveRows(const uint8_t *upper, const uint8_t *lower, uint8_t *out, unsigned int width);

/* Makes each pixel of four bytes from the bytes that \a picks names, and 255. */
void shuffleOpaqueRow(const uint8_t *in, const std::array<uint8_t, 3> &picks, uint8_t *out, unsigned int width);

void mixRows(const ComponentRows &in, const ComponentMix &mix, uint8_t *out, unsigned int width);

} /* namespace libcamera::padwalk */
