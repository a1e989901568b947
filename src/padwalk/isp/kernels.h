/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The steps of the ISP, a row at a time
 */

#pragma once

#include <array>
#include <stddef.h>
#include <stdint.h>

namespace libcamera::padwalk {

/* Red, green and blue. */
using RgbRows = std::array<uint16_t *, 3>;
using ConstRgbRows = std::array<const uint16_t *, 3>;

/* Linear samples have 15 bits, so that they may be taken as signed. */
inline constexpr int kLinearWhite = 32767;

/* The colours of a row of the mosaic. */
struct BayerRow {
	bool startsWithGreen;
	/* Or else blue. */
	bool hasRed;
};

struct RowGains {
	/* Of the even and the odd samples. */
	std::array<uint16_t, 2> black;
	/* A gain of one is 32768 >> shift. */
	int shift;
	/* A gain for each sample, below 32768, in the rows of the grid above and below. */
	const uint16_t *upper;
	const uint16_t *lower;
	/* The share of the lower, in 32768ths. */
	int16_t weight;
};

/* Sixteen straight pieces of a curve, for inputs of 12 bits. */
struct TonePieces {
	alignas(16) std::array<uint8_t, 16> start;
	alignas(16) std::array<uint8_t, 16> rise;
};

struct ColourTables {
	/* In 4096ths. */
	std::array<int16_t, 9> matrix;
	/* The curve is their sum, at most 255. The first is for the darkest 16th alone. */
	TonePieces dark;
	TonePieces bright;
};

/* A colour may move by base + green * slope / 65536, and less if its surroundings differ more. */
struct ChromaLimit {
	/* At most 8191 and twice that, so that twice the limit has 15 bits. */
	uint16_t base;
	uint16_t slope;
};

struct LumaCoding {
	/* In 65536ths, and less than one in all. */
	std::array<uint16_t, 3> weights;
	uint16_t span;
	/* In 256ths of a code. */
	uint16_t offset;
};

/* How four outputs follow from eight consecutive inputs. */
struct TapBlock {
	static constexpr unsigned int kOutputs = 4;

	/* Indices of bytes from the offset: those of the left neighbours, then of the right. */
	std::array<uint8_t, 4 * kOutputs> bytes;
	uint32_t offset;
};

/*
 * Kernels may read and write up to kPadding elements beyond \a width, except in
 * outputs of bytes, which may be the client's.
 */
struct IspKernels {
	static constexpr size_t kPadding = 96;

	/* To the high bits of a word. Words that exceed their depth are clamped. */
	using Unpack = void (*)(const uint8_t *in, unsigned int depth, uint16_t *out, size_t width);
	Unpack unpackBytes;
	Unpack unpackWords;
	Unpack unpackCsi2;
	Unpack unpackIpu3;

	/* Black level, gain and clipping, in place. The result is linear. */
	void (*applyGains)(uint16_t *row, const RowGains &gains, size_t width);

	/* Bilinear. Reads the samples at -1 and at \a width too. */
	void (*demosaic)(const uint16_t *above, const uint16_t *row, const uint16_t *below, BayerRow colours,
			 const RgbRows &out, size_t width);
	/*
	 * One pixel from each 2x2 cell of the middle two \a rows; \a colours are those of the upper.
	 * Red and blue take from their neighbours so as to lie in the centre, or edges would get
	 * coloured fringes. \a width is that of \a out. Reads beyond both ends, as above.
	 */
	void (*bin)(const std::array<const uint16_t *, 4> &rows, BayerRow colours, const RgbRows &out, size_t width);
	/* The average of each 2x2 samples. */
	void (*halve)(const uint16_t *upper, const uint16_t *lower, uint16_t *out, size_t width);

	/* Weights are the share of the lower or right sample, in 32768ths. */
	void (*blend)(const uint16_t *upper, const uint16_t *lower, int16_t weight, uint16_t *out, size_t width);
	/* Needs blocks and weights up to the next multiple of eight outputs. */
	void (*resample)(const ConstRgbRows &in, const TapBlock *blocks, const int16_t *weights, const RgbRows &out,
			 size_t width);

	/* The average of the samples one and three to each side, which it reads beyond both ends. */
	void (*spread)(const uint16_t *in, uint16_t *out, size_t width);
	/* Gives \a in the colour of the average of the rows \a around it, and keeps its brightness. */
	void (*smoothChroma)(const ConstRgbRows &in, const std::array<ConstRgbRows, 4> &around,
			     const ChromaLimit &limit, const RgbRows &out, size_t width);

	/* The colour matrix and the tone curve. */
	void (*toRgb)(const ConstRgbRows &in, const ColourTables &tables, const std::array<uint8_t *, 3> &out,
		      size_t width);
	/* The same, and then luma; \a blue and \a red get their differences from it, around 32768. */
	void (*toLuma)(const ConstRgbRows &in, const ColourTables &tables, const LumaCoding &coding, uint8_t *luma,
		       uint16_t *blue, uint16_t *red, size_t width);
	/*
	 * Pairs of chroma samples, each from 2x2 differences. \a first and \a second are an upper
	 * and a lower row, \a gains are in 32768ths, and \a width is even.
	 */
	void (*toChroma)(const std::array<const uint16_t *, 2> &first, const std::array<const uint16_t *, 2> &second,
			 const std::array<int16_t, 2> &gains, uint8_t *out, size_t width);
};

/* The reference, which the others match bit for bit. */
const IspKernels &plainKernels();
/* For the best instructions that this processor has. */
const IspKernels &fastestKernels();

} /* namespace libcamera::padwalk */
