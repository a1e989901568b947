/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colour matrix, the tone curve, and an output's pixel format
 */

#include "padwalk/isp/steps/colour.h"

#include <cmath>

#include <libyuv/planar_functions.h>

#include "padwalk/convert/colour_matrix.h"
#include "padwalk/isp/row_memory.h"

#define PADWALK_STEP_FILE "padwalk/isp/steps/colour.cpp"
#include "padwalk/isp/steps/each_target.h"

#if PADWALK_HAS_VECTORS

HWY_BEFORE_NAMESPACE();

namespace libcamera::padwalk::HWY_NAMESPACE {

namespace {

using Bytes = hn::Vec<decltype(kBytes)>;
using Pixels = std::array<V, 3>;

/* GCC would build a constant that it can see anew in each round, once it is short of registers. */
HWY_INLINE V constant(unsigned int value)
{
	asm("" : "+r"(value));
	return hn::Set(kWords, static_cast<uint16_t>(value));
}

/* Takes linear pixels through the colour matrix and the tone curve. */
class Developer
{
public:
	HWY_INLINE explicit Developer(const ColourStep::Tables &tables)
	{
		for (size_t i = 0; i < 12; i++)
			matrix_[i / 3][i % 3] = hn::Set(kSigned, tables.matrix[i / 3][i % 3]);
		for (size_t i = 0; i < 2; i++) {
			bases_[i] = hn::LoadDup128(kBytes, tables.bases.data() + 16 * i);
			slopes_[i] = hn::LoadDup128(kBytes, tables.slopes.data() + 16 * i);
		}
	}

	HWY_INLINE V mix(const Pixels &in, size_t colour) const
	{
		SignedV sum = hn::MulFixedPoint15(asSigned(in[0]), matrix_[colour][0]);
		sum = hn::SaturatedAdd(sum, hn::MulFixedPoint15(asSigned(in[1]), matrix_[colour][1]));
		sum = hn::SaturatedAdd(sum, hn::MulFixedPoint15(asSigned(in[2]), matrix_[colour][2]));

		const V linear = asWords(hn::Max(sum, hn::Zero(kSigned)));
		return hn::Add(hn::Min(linear, white_), hn::Mul(hn::Min(linear, dark_), stretch_));
	}

	/* Of two mixes at once, as one vector holds the indices of both. */
	HWY_INLINE std::array<SignedV, 2> tone(V first, V second) const
	{
		const Bytes index = hn::BitCast(kBytes, highBytes(first, second));
		const V bases = lookUp(bases_, index);
		const V slopes = lookUp(slopes_, index);

		return { asSigned(hn::Add(hn::ShiftLeft<8>(bases), hn::Mul(hn::AndNot(highByte_, slopes), first))),
			 asSigned(hn::Add(hn::And(bases, highByte_), hn::Mul(hn::ShiftRight<8>(slopes), second))) };
	}

	HWY_INLINE V highBytes(V first, V second) const
	{
#if HWY_ARCH_ARM
		return V(vsriq_n_u16(second.raw, first.raw, 8));
#else
		return hn::OrAnd(hn::ShiftRight<8>(first), second, highByte_);
#endif
	}

private:
	HWY_INLINE V lookUp(const Bytes (&table)[2], Bytes index) const
	{
#if HWY_ARCH_ARM_A64
		return asWords(Bytes(vqtbl2q_u8({ { table[0].raw, table[1].raw } }, index.raw)));
#else
		/* An index with its top bit set gives zero. Only x86 ignores the three bits below that. */
		const Bytes upper = hn::Sub(index, sixteen_);
		const Bytes lower = HWY_ARCH_X86 ? hn::Add(index, belowTop_)
						 : hn::Or(index, hn::AndNot(upper, hn::Set(kBytes, 0x80)));
		return asWords(
			hn::Or(hn::TableLookupBytesOr0(table[0], lower), hn::TableLookupBytesOr0(table[1], upper)));
#endif
	}

	SignedV matrix_[4][3];
	Bytes bases_[2];
	Bytes slopes_[2];

	const V white_ = constant(4095);
	const V dark_ = constant(256);
	const V stretch_ = constant(15);
	const V highByte_ = constant(0xff00);
	const Bytes sixteen_ = hn::BitCast(kBytes, constant(0x1010));
	const Bytes belowTop_ = hn::BitCast(kBytes, constant(0x7070));
};

HWY_INLINE Pixels loadPixels(const Planes &planes, size_t x)
{
	return { load(planes[0] + x), load(planes[1] + x), load(planes[2] + x) };
}

HWY_INLINE void storeHighBytes(SignedV left, SignedV right, uint8_t *to)
{
	hn::StoreU(hn::ConcatOdd(kBytes, hn::BitCast(kBytes, right), hn::BitCast(kBytes, left)), kBytes, to);
}

/* The last vectors overlap those before, and end with the row. */
void toRgb(const Planes &in, const ColourStep::Tables &tables, const ColourStep::Lines &out, size_t width)
{
	const Developer developer(tables);
	const Planes from = in;
	const ColourStep::Lines to = out;
	const SignedV offset = hn::Set(kSigned, 128 - 32768);

	for (size_t next = 0; next < width; next += 2 * kLanes) {
		const size_t x = std::min(next, width - 2 * kLanes);
		const Pixels left = loadPixels(from, x);
		const Pixels right = loadPixels(from, x + kLanes);

		for (size_t c = 0; c < 3; c++) {
			const auto [first, second] = developer.tone(developer.mix(left, c), developer.mix(right, c));
			storeHighBytes(hn::Add(first, offset), hn::Add(second, offset), to[c] + x);
		}
	}
}

/* The means of the pairs of lanes: those of \a even in the even lanes, and those of \a odd between them. */
HWY_INLINE V averagePairs(V even, V odd)
{
	const auto partners =
		hn::Or(hn::ShiftRight<16>(hn::BitCast(kPairs, even)), hn::ShiftLeft<16>(hn::BitCast(kPairs, odd)));
	return hn::AverageRound(hn::OddEven(odd, even), asWords(partners));
}

/* Leaves the \a excess of each block's luma over its grey's. The blocks of a left vector are in the even lanes. */
HWY_NOINLINE void developBlocks(const Planes &upper, const Planes &lower, const ColourStep::Tables &tables,
				uint8_t *chromaPairs, uint16_t *excess, size_t width)
{
	const Developer developer(tables);
	const Planes above = upper, below = lower;
	const std::array weights = { hn::Set(kSigned, tables.weights[0]), hn::Set(kSigned, tables.weights[1]),
				     hn::Set(kSigned, tables.weights[2]) };
	const std::array gains = { hn::Set(kSigned, tables.chromaGains[0]), hn::Set(kSigned, tables.chromaGains[1]) };
	const SignedV rounding = asSigned(constant(128));
	const V neutral = constant(0x8080);

	const auto mixesAt = [&](size_t x) HWY_ATTR {
		const auto means = [&](size_t c) HWY_ATTR {
			return averagePairs(average(load(above[c] + x), load(below[c] + x)),
					    average(load(above[c] + x + kLanes), load(below[c] + x + kLanes)));
		};
		const Pixels blocks = { means(0), means(1), means(2) };
		return std::array{ developer.mix(blocks, 0), developer.mix(blocks, 1), developer.mix(blocks, 2),
				   developer.mix(blocks, 3) };
	};

	/* Each round begins the work of the next, as the steps of one all wait for each other. */
	std::array mixes = mixesAt(0);
	for (size_t x = 0, done = 0; done < width; excess += kLanes) {
		const auto [first, second] = developer.tone(mixes[0], mixes[2]);
		const auto [green, grey] = developer.tone(mixes[1], mixes[3]);
		uint8_t *out = chromaPairs + x;

		done += 2 * kLanes;
		x = std::min(done, width - 2 * kLanes);
		mixes = mixesAt(x);

		const SignedV half =
			hn::Add(hn::Add(hn::MulFixedPoint15(first, weights[0]), hn::MulFixedPoint15(green, weights[1])),
				hn::MulFixedPoint15(second, weights[2]));
		store(hn::SaturatedSub(hn::SaturatedAdd(half, half), grey), excess);

		const auto chroma = [&](SignedV colour, SignedV gain) HWY_ATTR {
			const SignedV scaled = hn::MulFixedPoint15(hn::Sub(hn::ShiftRight<1>(colour), half), gain);
			return asWords(hn::SaturatedAdd(scaled, hn::Add(scaled, rounding)));
		};
		const V pairs =
			hn::Xor(developer.highBytes(chroma(first, gains[0]), chroma(second, gains[1])), neutral);
		const V ordered =
			hn::ConcatEven(kWords, asWords(hn::ShiftRight<16>(hn::BitCast(kPairs, pairs))), pairs);
		hn::StoreU(hn::BitCast(kBytes, ordered), kBytes, out);
	}
}

HWY_NOINLINE void developLuma(const Planes &in, const ColourStep::Tables &tables, const uint16_t *excess, uint8_t *luma,
			      size_t width)
{
	const Developer developer(tables);
	const Planes from = in;
	const SignedV span = hn::Set(kSigned, tables.span);
	const SignedV offset = asSigned(hn::Set(kWords, tables.offset));

	const auto mixesAt = [&](size_t x) HWY_ATTR {
		return std::array{ developer.mix(loadPixels(from, x), 3),
				   developer.mix(loadPixels(from, x + kLanes), 3) };
	};

	std::array mixes = mixesAt(0);
	for (size_t x = 0, done = 0; done < width; excess += kLanes) {
		const std::array greys = developer.tone(mixes[0], mixes[1]);
		uint8_t *out = luma + x;

		done += 2 * kLanes;
		x = std::min(done, width - 2 * kLanes);
		mixes = mixesAt(x);

		const std::array excesses = spreadPairs(loadSigned(excess));
		const auto code = [&](size_t side) HWY_ATTR {
			return hn::Add(hn::MulFixedPoint15(hn::SaturatedAdd(greys[side], excesses[side]), span),
				       offset);
		};

		storeHighBytes(code(0), code(1), out);
	}
}

void toYuv(const Planes &upper, const Planes &lower, const ColourStep::Tables &tables, const ColourStep::Lines &out,
	   uint16_t *scratch, size_t width)
{
	developBlocks(upper, lower, tables, out[2], scratch, width);
	developLuma(upper, tables, scratch, out[0], width);
	if (out[1])
		developLuma(lower, tables, scratch, out[1], width);
}

} /* namespace */

} /* namespace libcamera::padwalk::HWY_NAMESPACE */

HWY_AFTER_NAMESPACE();

#endif

#if HWY_ONCE

namespace libcamera::padwalk {

namespace plain {

namespace {

using Pixel = std::array<int, 3>;

Pixel pixelAt(const Planes &planes, size_t x)
{
	return { planes[0][x], planes[1][x], planes[2][x] };
}

/* In 256ths of a code, less 32768. */
int develop(const Pixel &in, const ColourStep::Tables &tables, size_t colour)
{
	int sum = 0;
	for (size_t c = 0; c < 3; c++)
		sum = saturated(sum + mulFixed(in[c], tables.matrix[colour][c]));

	const int linear = std::clamp(sum, 0, 4095);
	const int stretched = std::min(16 * linear, linear + 15 * 256);
	return asSigned(256 * tables.bases[stretched >> 8] + tables.slopes[stretched >> 8] * stretched);
}

void toRgb(const Planes &in, const ColourStep::Tables &tables, const ColourStep::Lines &out, size_t width)
{
	for (size_t x = 0; x < width; x++) {
		for (size_t c = 0; c < 3; c++)
			out[c][x] = (develop(pixelAt(in, x), tables, c) + 32768 + 128) >> 8;
	}
}

void toYuv(const Planes &upper, const Planes &lower, const ColourStep::Tables &tables, const ColourStep::Lines &out,
	   [[maybe_unused]] uint16_t *scratch, size_t width)
{
	for (size_t x = 0; x < width; x += 2) {
		Pixel block;
		for (size_t c = 0; c < 3; c++)
			block[c] = average(upper[c][x], lower[c][x], upper[c][x + 1], lower[c][x + 1]);

		const Pixel coded = { develop(block, tables, 0), develop(block, tables, 1), develop(block, tables, 2) };
		int half = 0;
		for (size_t c = 0; c < 3; c++)
			half += mulFixed(coded[c], tables.weights[c]);
		const int excess = saturated(saturated(2 * half) - develop(block, tables, 3));

		for (size_t i = 0; i < 4 && out[i / 2]; i++) {
			const int grey = develop(pixelAt(i < 2 ? upper : lower, x + i % 2), tables, 3);
			out[i / 2][x + i % 2] = (mulFixed(saturated(grey + excess), tables.span) + tables.offset) >> 8;
		}

		for (size_t i = 0; i < 2; i++)
			out[2][x + i] =
				(saturated(2 * mulFixed((coded[2 * i] >> 1) - half, tables.chromaGains[i]) + 128) >>
				 8) +
				128;
	}
}

} /* namespace */

} /* namespace plain */

ColourStep::ColourStep(const ImageFormat &format, bool isMono, KernelSet kernels)
	: Step({ format.size }, { .time = 50 }), format_(format), layout_(*pixelLayout(format.pixelFormat)),
	  isMono_(isMono)
{
	needs_.rows = layout_.verticalSubsampling;
	needs_.time *= needs_.rows;
	shape_.size.height /= needs_.rows;

	/* No vector may go beyond a row of the client's. */
	if (format.size.width < RowMemory::kOverrun)
		kernels = KernelSet::Plain;
	toRgb_ = PADWALK_KERNEL(kernels, toRgb);
	toYuv_ = PADWALK_KERNEL(kernels, toYuv);

	const std::array<double, 3> weights = lumaWeights(format.colorSpace.ycbcrEncoding);
	const auto [black, lumaSpan, chromaSpan] = codeLevels(format.colorSpace.range);

	const bool cbFirst = layout_.model == ColourModel::Yuv && layout_.order[1] < layout_.order[2];
	colours_ = { cbFirst ? 2U : 0U, 1, cbFirst ? 0U : 2U };

	for (size_t i = 0; i < weights.size(); i++)
		tables_.weights[i] = std::lround(weights[colours_[i]] * 16384);
	tables_.span = std::lround(lumaSpan / 255 * INT16_MAX);
	tables_.offset = std::lround((black + 0.5 + 128 * lumaSpan / 255) * 256);

	for (size_t i = 0; i < 2; i++)
		tables_.chromaGains[i] = std::lround(chromaSpan / 255 / (2 * (1 - weights[colours_[2 * i]])) * 32768);
}

bool ColourStep::prepare(const IspParams &params)
{
	for (size_t in = 0; in < 3; in++) {
		float grey = 0.0f;

		/* A matrix that is meant for colours could tint a mono picture. */
		for (size_t out = 0; out < 3; out++) {
			const float value =
				isMono_ ? in == 1 : bounded(params.colourMatrix[3 * colours_[out] + in], -7.99f, 7.99f);
			tables_.matrix[out][in] = std::lround(value * 4096);
			grey += value * tables_.weights[out] / 16384;
		}
		tables_.matrix[3][in] = std::lround(grey * 4096);
	}

	const auto code = [&](size_t point, long least) {
		return std::lround(bounded(params.toneCurve[point] * 255, least, 255));
	};

	for (long piece = 0, start = code(0, 0); piece + 1 < long{ IspParams::kTonePoints }; piece++) {
		const long slope = code(piece + 1, start) - start;

		tables_.slopes[piece] = slope;
		tables_.bases[piece] = start - 128 - slope * piece;
		start += slope;
	}
	return true;
}

void ColourStep::makeRow(const StepRow &row) const
{
	const auto line = [&](size_t plane, size_t y) { return planes_[plane].data() + y * format_.strides[plane]; };
	const auto bytes = [&](size_t place) { return reinterpret_cast<uint8_t *>(row.scratch[place]); };
	const int width = static_cast<int>(format_.size.width);
	const Planes &upper = *row.inputs[0];
	const Planes &lower = *row.inputs[needs_.rows - 1];
	const unsigned int y = row.y;

	if (layout_.model == ColourModel::Rgb)
		toRgb_(upper, tables_, { bytes(layout_.order[0]), bytes(layout_.order[1]), bytes(layout_.order[2]) },
		       width);

	if (layout_.model == ColourModel::Grey) {
		toYuv_(upper, lower, tables_, { line(0, y), nullptr, bytes(0) }, row.scratch[2], width);
		return;
	}

	switch (layout_.packing) {
	case Packing::SemiPlanar:
		toYuv_(upper, lower, tables_, { line(0, 2 * y), line(0, 2 * y + 1), line(1, y) }, row.scratch[2],
		       width);
		break;
	case Packing::Planar:
		toYuv_(upper, lower, tables_, { line(0, 2 * y), line(0, 2 * y + 1), bytes(0) }, row.scratch[2], width);
		libyuv::SplitUVPlane(bytes(0), 0, line(1, y), 0, line(2, y), 0, width / 2, 1);
		break;
	case Packing::Yuyv:
		toYuv_(upper, lower, tables_, { bytes(0), nullptr, bytes(1) }, row.scratch[2], width);
		libyuv::MergeUVPlane(bytes(0), 0, bytes(1), 0, line(0, y), 0, width, 1);
		break;
	case Packing::ThreeBytes:
		libyuv::MergeRGBPlane(bytes(0), 0, bytes(1), 0, bytes(2), 0, line(0, y), 0, width, 1);
		break;
	default:
		/* libyuv's ARGB has blue first in memory. */
		libyuv::MergeARGBPlane(bytes(2), 0, bytes(1), 0, bytes(0), 0, nullptr, 0, line(0, y), 0, width, 1);
		break;
	}
}

} /* namespace libcamera::padwalk */

#endif
