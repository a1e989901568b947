/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The steps of the ISP in plain C++
 */

#include <algorithm>
#include <stdlib.h>

#include "padwalk/isp/kernels.h"

namespace libcamera::padwalk {

namespace plain {

namespace {

constexpr int kToneInputMax = 4095;

int average(int a, int b)
{
	return (a + b + 1) >> 1;
}

int mulFixed(int a, int b)
{
	return (a * b + 16384) >> 15;
}

unsigned int mulHigh(unsigned int a, unsigned int b)
{
	return (a * b) >> 16;
}

int addSaturated(int a, int b)
{
	return std::clamp(a + b, INT16_MIN, INT16_MAX);
}

int between(int a, int b, int weight)
{
	return a + mulFixed(b - a, weight);
}

/* The \a count bits at \a position of a little-endian stream; they span two bytes at most. */
unsigned int bitsAt(const uint8_t *in, size_t position, unsigned int count)
{
	const unsigned int word = in[position / 8] | in[position / 8 + 1] << 8;
	return (word >> position % 8) & ((1U << count) - 1);
}

void unpackBytes(const uint8_t *in, [[maybe_unused]] unsigned int depth, uint16_t *out, size_t width)
{
	for (size_t x = 0; x < width; x++)
		out[x] = in[x] << 8;
}

void unpackWords(const uint8_t *in, unsigned int depth, uint16_t *out, size_t width)
{
	for (size_t x = 0; x < width; x++)
		out[x] = std::min(in[2 * x] | in[2 * x + 1] << 8, (1 << depth) - 1) << (16 - depth);
}

/* A group has the high bytes of its samples, and then their low bits. */
void unpackCsi2(const uint8_t *in, unsigned int depth, uint16_t *out, size_t width)
{
	const unsigned int samples = depth == 12 ? 2 : 4;
	const unsigned int low = depth - 8;

	for (size_t x = 0; x < width; x += samples, in += samples * depth / 8) {
		for (unsigned int i = 0; i < samples; i++)
			out[x + i] = in[i] << 8 | bitsAt(in + samples, i * low, low) << (8 - low);
	}
}

/* 25 samples in 32 bytes. */
void unpackIpu3(const uint8_t *in, [[maybe_unused]] unsigned int depth, uint16_t *out, size_t width)
{
	for (size_t x = 0; x < width; x++)
		out[x] = bitsAt(in + x / 25 * 32, x % 25 * 10, 10) << 6;
}

void applyGains(uint16_t *row, const RowGains &gains, size_t width)
{
	const unsigned int white = kLinearWhite >> gains.shift;

	for (size_t x = 0; x < width; x++) {
		const int gain = between(gains.upper[x], gains.lower[x], gains.weight);
		row[x] = std::min(mulHigh(std::max(row[x] - gains.black[x % 2], 0), gain), white) << gains.shift;
	}
}

void demosaic(const uint16_t *above, const uint16_t *row, const uint16_t *below, BayerRow colours, const RgbRows &out,
	      size_t width)
{
	uint16_t *own = out[colours.hasRed ? 0 : 2];
	uint16_t *other = out[colours.hasRed ? 2 : 0];

	for (size_t x = 0; x < width; x++, above++, row++, below++) {
		const int across = average(row[-1], row[1]);
		const int down = average(*above, *below);
		const bool green = (x % 2 == 0) == colours.startsWithGreen;

		own[x] = green ? across : *row;
		out[1][x] = green ? *row : average(across, down);
		other[x] = green ? down : average(average(above[-1], below[-1]), average(above[1], below[1]));
	}
}

/* A quarter of the way to the neighbours in the row \a far and at \a side. */
int centred(const uint16_t *near, const uint16_t *far, ptrdiff_t side)
{
	const auto quarter = [](int from, int to) { return average(from, average(from, to)); };
	return quarter(quarter(near[0], far[0]), quarter(near[side], far[side]));
}

void bin(const std::array<const uint16_t *, 4> &rows, BayerRow colours, const RgbRows &out, size_t width)
{
	const ptrdiff_t side = colours.startsWithGreen ? -2 : 2;

	for (size_t x = 0; x < width; x++) {
		/* The columns of the upper and of the lower green. */
		const size_t a = 2 * x + !colours.startsWithGreen;
		const size_t b = 2 * x + colours.startsWithGreen;

		out[colours.hasRed ? 0 : 2][x] = centred(rows[1] + b, rows[3] + b, side);
		out[1][x] = average(rows[1][a], rows[2][b]);
		out[colours.hasRed ? 2 : 0][x] = centred(rows[2] + a, rows[0] + a, -side);
	}
}

int cellAverage(const uint16_t *upper, const uint16_t *lower)
{
	return average(average(upper[0], lower[0]), average(upper[1], lower[1]));
}

void halve(const uint16_t *upper, const uint16_t *lower, uint16_t *out, size_t width)
{
	for (size_t x = 0; x < width; x++)
		out[x] = cellAverage(upper + 2 * x, lower + 2 * x);
}

void blend(const uint16_t *upper, const uint16_t *lower, int16_t weight, uint16_t *out, size_t width)
{
	for (size_t x = 0; x < width; x++)
		out[x] = between(upper[x], lower[x], weight);
}

void resample(const ConstRgbRows &in, const TapBlock *blocks, const int16_t *weights, const RgbRows &out, size_t width)
{
	for (size_t x = 0; x < width; x++) {
		const TapBlock &block = blocks[x / TapBlock::kOutputs];
		const size_t lane = x % TapBlock::kOutputs;
		const size_t left = block.offset + block.bytes[2 * lane] / 2;
		const size_t right = block.offset + block.bytes[2 * (TapBlock::kOutputs + lane)] / 2;

		for (size_t c = 0; c < 3; c++)
			out[c][x] = between(in[c][left], in[c][right], weights[x]);
	}
}

void spread(const uint16_t *in, uint16_t *out, size_t width)
{
	for (size_t x = 0; x < width; x++, in++)
		out[x] = average(average(in[-3], in[-1]), average(in[1], in[3]));
}

void smoothChroma(const ConstRgbRows &in, const std::array<ConstRgbRows, 4> &around, const ChromaLimit &limit,
		  const RgbRows &out, size_t width)
{
	for (size_t x = 0; x < width; x++) {
		std::array<int, 3> smooth;
		for (size_t c = 0; c < 3; c++)
			smooth[c] = average(average(around[0][c][x], around[1][c][x]),
					    average(around[2][c][x], around[3][c][x]));

		const int brighter = average(in[1][x], average(in[0][x], in[2][x])) -
				     average(smooth[1], average(smooth[0], smooth[2]));
		std::array<int, 3> moves;
		for (size_t c = 0; c < 3; c++)
			moves[c] = std::max(addSaturated(smooth[c] - in[c][x], brighter), -INT16_MAX);

		const int allowed = limit.base + mulHigh(in[1][x], limit.slope);
		const int room = std::max(2 * allowed - std::max(std::abs(moves[0]), std::abs(moves[2])), 0);
		for (size_t c = 0; c < 3; c++)
			out[c][x] = std::max(addSaturated(in[c][x], std::clamp(moves[c], -room, room)), 0);
	}
}

unsigned int follow(const TonePieces &pieces, int input)
{
	return (pieces.start[input >> 8] << 8) + pieces.rise[input >> 8] * (input & 255);
}

/* In 256ths of a code. */
unsigned int develop(const ConstRgbRows &in, size_t x, const ColourTables &tables, size_t colour)
{
	int sum = 0;
	for (size_t c = 0; c < 3; c++)
		sum = addSaturated(sum, mulFixed(in[c][x], tables.matrix[3 * colour + c]));

	const int linear = std::clamp(sum, 0, kToneInputMax);
	return follow(tables.dark, std::min(linear << 4, kToneInputMax)) + follow(tables.bright, linear);
}

void toRgb(const ConstRgbRows &in, const ColourTables &tables, const std::array<uint8_t *, 3> &out, size_t width)
{
	for (size_t c = 0; c < 3; c++) {
		for (size_t x = 0; x < width; x++)
			out[c][x] = (develop(in, x, tables, c) + 128) >> 8;
	}
}

void toLuma(const ConstRgbRows &in, const ColourTables &tables, const LumaCoding &coding, uint8_t *luma, uint16_t *blue,
	    uint16_t *red, size_t width)
{
	for (size_t x = 0; x < width; x++) {
		const unsigned int r = develop(in, x, tables, 0);
		const unsigned int g = develop(in, x, tables, 1);
		const unsigned int b = develop(in, x, tables, 2);
		const unsigned int y =
			mulHigh(r, coding.weights[0]) + mulHigh(g, coding.weights[1]) + mulHigh(b, coding.weights[2]);

		luma[x] = (mulHigh(y, coding.span) + coding.offset) >> 8;
		blue[x] = average(b, UINT16_MAX - y);
		red[x] = average(r, UINT16_MAX - y);
	}
}

void toChroma(const std::array<const uint16_t *, 2> &first, const std::array<const uint16_t *, 2> &second,
	      const std::array<int16_t, 2> &gains, uint8_t *out, size_t width)
{
	for (size_t x = 0; x < width; x++) {
		const std::array<const uint16_t *, 2> &rows = x % 2 ? second : first;
		const int difference = cellAverage(rows[0] + x / 2 * 2, rows[1] + x / 2 * 2) - 32768;

		out[x] = std::max(addSaturated(mulFixed(difference, gains[x % 2]), 128 * 128 + 64) >> 7, 0);
	}
}

} /* namespace */

} /* namespace plain */

const IspKernels &plainKernels()
{
	using namespace plain;

	static constexpr IspKernels kKernels = { unpackBytes, unpackWords,  unpackCsi2, unpackIpu3, applyGains,
						 demosaic,    bin,	    halve,	blend,	    resample,
						 spread,      smoothChroma, toRgb,	toLuma,	    toChroma };
	return kKernels;
}

} /* namespace libcamera::padwalk */
