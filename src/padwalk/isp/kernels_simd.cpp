/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The steps of the ISP with Highway, which compiles this file once for each instruction set
 */

#include <algorithm>
#include <sys/auxv.h>

#include "padwalk/isp/kernels.h"

/*
 * The kernels need vectors of a fixed size. The other targets would add to the
 * time of the build and hardly to the speed; SSE4 also asks for AES.
 */
#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SSE4 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "padwalk/isp/kernels_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();

namespace libcamera::padwalk::HWY_NAMESPACE {

namespace {

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128 || __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__

const IspKernels *targetKernels()
{
	return &plainKernels();
}

#else

namespace hn = hwy::HWY_NAMESPACE;

using Words = hn::ScalableTag<uint16_t>;
using V = hn::Vec<Words>;

constexpr Words kWords;
constexpr hn::RebindToSigned<Words> kSigned;
constexpr hn::Repartition<uint8_t, Words> kBytes;
constexpr hn::Repartition<uint32_t, Words> kPairs;
/* As many bytes as there are words. */
constexpr hn::Rebind<uint8_t, Words> kNarrow;
constexpr size_t kLanes = hn::MaxLanes(kWords);

constexpr hn::Full128<uint8_t> kBlockBytes;
constexpr hn::Full128<uint16_t> kBlockWords;

/* As the index of a byte, gives zero. */
constexpr uint8_t kNoByte = 0x80;

template<typename Vector>
HWY_INLINE auto asSigned(Vector v)
{
	return hn::BitCast(hn::RebindToSigned<hn::DFromV<Vector>>(), v);
}

template<typename Vector, typename Weight>
HWY_INLINE Vector between(Vector a, Vector b, Weight weight)
{
	return hn::Add(a, hn::BitCast(hn::DFromV<Vector>(), hn::MulFixedPoint15(asSigned(hn::Sub(b, a)), weight)));
}

HWY_INLINE V load(const uint16_t *from)
{
	return hn::LoadU(kWords, from);
}

HWY_INLINE void store(V v, uint16_t *to)
{
	hn::StoreU(v, kWords, to);
}

HWY_INLINE void storeHighBytes(V v, uint8_t *to)
{
	hn::StoreU(hn::DemoteTo(kNarrow, asSigned(hn::ShiftRight<8>(v))), kNarrow, to);
}

/* Each block of 16 bytes comes from \a step bytes after the one before. */
template<typename D>
HWY_INLINE hn::Vec<D> loadBlocks(D d, const uint8_t *from, size_t step)
{
	if constexpr (hn::MaxLanes(D()) == 16) {
		return hn::LoadU(d, from);
	} else {
		const hn::Half<D> half;
		return hn::Combine(d, loadBlocks(half, from + hn::MaxLanes(D()) / 32 * step, step),
				   loadBlocks(half, from, step));
	}
}

/* Where to start a vector, such that the last overlaps the one before and ends with the row. */
HWY_INLINE size_t within(size_t x, size_t width)
{
	return std::min(x, width - kLanes);
}

void unpackBytes(const uint8_t *in, [[maybe_unused]] unsigned int depth, uint16_t *out, size_t width)
{
	for (size_t x = 0; x < width; x += kLanes)
		store(hn::ShiftLeft<8>(hn::PromoteTo(kWords, hn::LoadU(kNarrow, in + x))), out + x);
}

void unpackWords(const uint8_t *in, unsigned int depth, uint16_t *out, size_t width)
{
	const V largest = hn::Set(kWords, (1 << depth) - 1);

	for (size_t x = 0; x < width; x += kLanes) {
		const V words = hn::BitCast(kWords, hn::LoadU(kBytes, in + 2 * x));
		store(hn::ShiftLeftSame(hn::Min(words, largest), 16 - depth), out + x);
	}
}

/* For eight samples: the two bytes that hold some bits of each, and the factor that moves those to the top. */
struct BitFields {
	void set(size_t sample, unsigned int position, unsigned int count)
	{
		bytes[2 * sample] = position / 8;
		bytes[2 * sample + 1] = position / 8 + 1;
		factors[sample] = 1 << (16 - count - position % 8);
	}

	alignas(16) uint8_t bytes[16];
	alignas(16) uint16_t factors[8];
};

void unpackCsi2(const uint8_t *in, unsigned int depth, uint16_t *out, size_t width)
{
	const unsigned int samples = depth == 12 ? 2 : 4;
	const unsigned int low = depth - 8;
	alignas(16) uint8_t high[16];
	BitFields fields;

	for (unsigned int i = 0; i < 8; i++) {
		const unsigned int group = i / samples * samples * depth / 8;

		high[2 * i] = kNoByte;
		high[2 * i + 1] = group + i % samples;
		fields.set(i, 8 * (group + samples) + i % samples * low, low);
	}

	const auto highBytes = hn::LoadDup128(kBytes, high);
	const auto lowBytes = hn::LoadDup128(kBytes, fields.bytes);
	const V factors = hn::LoadDup128(kWords, fields.factors);
	const V mask = hn::Set(kWords, 256 - (256 >> low));

	for (size_t x = 0; x < width; x += kLanes, in += kLanes / 8 * depth) {
		const auto packed = loadBlocks(kBytes, in, depth);
		const V top = hn::BitCast(kWords, hn::TableLookupBytesOr0(packed, highBytes));
		const V rest = hn::Mul(hn::BitCast(kWords, hn::TableLookupBytes(packed, lowBytes)), factors);

		store(hn::OrAnd(top, hn::ShiftRight<8>(rest), mask), out + x);
	}
}

void unpackIpu3(const uint8_t *in, [[maybe_unused]] unsigned int depth, uint16_t *out, size_t width)
{
	BitFields fields;
	for (unsigned int i = 0; i < 8; i++)
		fields.set(i, 10 * i, 10);

	const auto bytes = hn::Load(kBlockBytes, fields.bytes);
	const auto factors = hn::Load(kBlockWords, fields.factors);
	const auto mask = hn::Set(kBlockWords, 0xffc0);

	/* Of the 32 samples that are stored, the next group overwrites the last seven. */
	for (size_t x = 0; x < width; x += 25, in += 32) {
		for (size_t i = 0; i < 4; i++) {
			const auto words = hn::BitCast(
				kBlockWords, hn::TableLookupBytes(hn::LoadU(kBlockBytes, in + 10 * i), bytes));
			hn::StoreU(hn::And(hn::Mul(words, factors), mask), kBlockWords, out + x + 8 * i);
		}
	}
}

void applyGains(uint16_t *row, const RowGains &gains, size_t width)
{
	const uint16_t *upper = gains.upper;
	const uint16_t *lower = gains.lower;
	const auto weight = hn::Set(kSigned, gains.weight);
	const V black = hn::OddEven(hn::Set(kWords, gains.black[1]), hn::Set(kWords, gains.black[0]));
	const V white = hn::Set(kWords, kLinearWhite >> gains.shift);
	const V factor = hn::Set(kWords, 1 << gains.shift);

	for (size_t x = 0; x < width; x += kLanes) {
		const V gain = between(load(upper + x), load(lower + x), weight);
		const V level = hn::MulHigh(hn::SaturatedSub(load(row + x), black), gain);

		store(hn::Mul(hn::Min(level, white), factor), row + x);
	}
}

template<bool startsWithGreen>
HWY_INLINE V bySite(V atGreen, V elsewhere)
{
	return startsWithGreen ? hn::OddEven(elsewhere, atGreen) : hn::OddEven(atGreen, elsewhere);
}

template<bool startsWithGreen>
void demosaicRow(const uint16_t *above, const uint16_t *row, const uint16_t *below, uint16_t *own, uint16_t *green,
		 uint16_t *other, size_t width)
{
	for (size_t x = 0; x < width; x += kLanes) {
		const V centre = load(row + x);
		const V across = hn::AverageRound(load(row + x - 1), load(row + x + 1));
		const V down = hn::AverageRound(load(above + x), load(below + x));

		/* Only every other site needs its corners, and two of those are in the same pair of lanes. */
		constexpr ptrdiff_t kFar = startsWithGreen ? 1 : -1;
		const auto pairs = hn::BitCast(kPairs, down);
		const V near =
			hn::BitCast(kWords, startsWithGreen ? hn::ShiftLeft<16>(pairs) : hn::ShiftRight<16>(pairs));
		const V corners =
			hn::AverageRound(near, hn::AverageRound(load(above + x + kFar), load(below + x + kFar)));

		store(bySite<startsWithGreen>(across, centre), own + x);
		store(bySite<startsWithGreen>(centre, hn::AverageRound(across, down)), green + x);
		store(bySite<startsWithGreen>(down, corners), other + x);
	}
}

void demosaic(const uint16_t *above, const uint16_t *row, const uint16_t *below, BayerRow colours, const RgbRows &out,
	      size_t width)
{
	const auto kernel = colours.startsWithGreen ? demosaicRow<true> : demosaicRow<false>;
	kernel(above, row, below, out[colours.hasRed ? 0 : 2], out[1], out[colours.hasRed ? 2 : 0], width);
}

HWY_INLINE V quarter(V from, V to)
{
	return hn::AverageRound(from, hn::AverageRound(from, to));
}

HWY_INLINE V centred(const uint16_t *near, const uint16_t *far, ptrdiff_t side)
{
	const V left = quarter(quarter(load(near), load(far)), quarter(load(near + side), load(far + side)));
	near += kLanes;
	far += kLanes;
	const V right = quarter(quarter(load(near), load(far)), quarter(load(near + side), load(far + side)));

	return hn::ConcatEven(kWords, right, left);
}

void bin(const std::array<const uint16_t *, 4> &rows, BayerRow colours, const RgbRows &out, size_t width)
{
	const ptrdiff_t side = colours.startsWithGreen ? -2 : 2;
	const std::array<const uint16_t *, 4> from = rows;
	uint16_t *own = out[colours.hasRed ? 0 : 2];
	uint16_t *green = out[1];
	uint16_t *other = out[colours.hasRed ? 2 : 0];

	for (size_t x = 0; x < width; x += kLanes) {
		const size_t a = 2 * x + !colours.startsWithGreen;
		const size_t b = 2 * x + colours.startsWithGreen;
		const V left = hn::AverageRound(load(from[1] + a), load(from[2] + b));
		const V right = hn::AverageRound(load(from[1] + a + kLanes), load(from[2] + b + kLanes));

		store(centred(from[1] + b, from[3] + b, side), own + x);
		store(hn::ConcatEven(kWords, right, left), green + x);
		store(centred(from[2] + a, from[0] + a, -side), other + x);
	}
}

void halve(const uint16_t *upper, const uint16_t *lower, uint16_t *out, size_t width)
{
	for (size_t x = 0; x < width; x += kLanes, upper += 2 * kLanes, lower += 2 * kLanes) {
		const V left = hn::AverageRound(load(upper), load(lower));
		const V right = hn::AverageRound(load(upper + kLanes), load(lower + kLanes));

		store(hn::AverageRound(hn::ConcatEven(kWords, right, left), hn::ConcatOdd(kWords, right, left)),
		      out + x);
	}
}

void blend(const uint16_t *upper, const uint16_t *lower, int16_t weight, uint16_t *out, size_t width)
{
	const auto share = hn::Set(kSigned, weight);

	for (size_t x = 0; x < width; x += kLanes)
		store(between(load(upper + x), load(lower + x), share), out + x);
}

void resample(const ConstRgbRows &in, const TapBlock *blocks, const int16_t *weights, const RgbRows &out, size_t width)
{
	const hn::Full128<uint64_t> halves;
	const ConstRgbRows from = in;
	const RgbRows to = out;

	for (size_t x = 0; x < width; x += 8, blocks += 2) {
		const auto firstBytes = hn::BitCast(kBlockWords, hn::LoadU(kBlockBytes, blocks[0].bytes.data()));
		const auto secondBytes = hn::BitCast(kBlockWords, hn::LoadU(kBlockBytes, blocks[1].bytes.data()));
		const auto weight = hn::LoadU(hn::Full128<int16_t>(), weights + x);
		const size_t firstOffset = blocks[0].offset;
		const size_t secondOffset = blocks[1].offset;

		for (size_t c = 0; c < 3; c++) {
			const auto first =
				hn::BitCast(halves, hn::TableLookupBytes(hn::LoadU(kBlockWords, from[c] + firstOffset),
									 firstBytes));
			const auto second =
				hn::BitCast(halves, hn::TableLookupBytes(hn::LoadU(kBlockWords, from[c] + secondOffset),
									 secondBytes));
			const auto left = hn::BitCast(kBlockWords, hn::InterleaveLower(halves, first, second));
			const auto right = hn::BitCast(kBlockWords, hn::InterleaveUpper(halves, first, second));

			hn::StoreU(between(left, right, weight), kBlockWords, to[c] + x);
		}
	}
}

HWY_INLINE V averageOf(V a, V b, V c, V d)
{
	return hn::AverageRound(hn::AverageRound(a, b), hn::AverageRound(c, d));
}

void spread(const uint16_t *in, uint16_t *out, size_t width)
{
	for (size_t x = 0; x < width; x += kLanes, in += kLanes)
		store(averageOf(load(in - 3), load(in - 1), load(in + 1), load(in + 3)), out + x);
}

template<typename Signed>
HWY_INLINE V moved(V level, Signed move, Signed room)
{
	const Signed sum = hn::SaturatedAdd(asSigned(level), hn::Min(hn::Max(move, hn::Neg(room)), room));
	return hn::BitCast(kWords, hn::Max(sum, hn::Zero(kSigned)));
}

void smoothChroma(const ConstRgbRows &in, const std::array<ConstRgbRows, 4> &around, const ChromaLimit &limit,
		  const RgbRows &out, size_t width)
{
	const ConstRgbRows from = in;
	const std::array<ConstRgbRows, 4> rows = around;
	const RgbRows to = out;
	const V base = hn::Set(kWords, limit.base);
	const V slope = hn::Set(kWords, limit.slope);
	const auto lowest = hn::Set(kSigned, -INT16_MAX);

	for (size_t x = 0; x < width; x += kLanes) {
		const V r = load(from[0] + x);
		const V g = load(from[1] + x);
		const V b = load(from[2] + x);
		const V smoothR = averageOf(load(rows[0][0] + x), load(rows[1][0] + x), load(rows[2][0] + x),
					    load(rows[3][0] + x));
		const V smoothG = averageOf(load(rows[0][1] + x), load(rows[1][1] + x), load(rows[2][1] + x),
					    load(rows[3][1] + x));
		const V smoothB = averageOf(load(rows[0][2] + x), load(rows[1][2] + x), load(rows[2][2] + x),
					    load(rows[3][2] + x));

		const auto brighter = asSigned(hn::Sub(hn::AverageRound(g, hn::AverageRound(r, b)),
						       hn::AverageRound(smoothG, hn::AverageRound(smoothR, smoothB))));
		const auto moveR = hn::Max(hn::SaturatedAdd(asSigned(hn::Sub(smoothR, r)), brighter), lowest);
		const auto moveG = hn::SaturatedAdd(asSigned(hn::Sub(smoothG, g)), brighter);
		const auto moveB = hn::Max(hn::SaturatedAdd(asSigned(hn::Sub(smoothB, b)), brighter), lowest);

		const V allowed = hn::Add(base, hn::MulHigh(g, slope));
		const V largest = hn::BitCast(kWords, hn::Max(hn::Abs(moveR), hn::Abs(moveB)));
		const auto room = asSigned(hn::SaturatedSub(hn::Add(allowed, allowed), largest));

		store(moved(r, moveR, room), to[0] + x);
		store(moved(g, moveG, room), to[1] + x);
		store(moved(b, moveB, room), to[2] + x);
	}
}

/* Evaluates the tone curve, which is made of straight pieces. */
class Pieces
{
public:
	HWY_INLINE explicit Pieces(const TonePieces &pieces)
		: start_(hn::BitCast(kWords, hn::LoadDup128(kBytes, pieces.start.data()))),
		  rise_(hn::BitCast(kWords, hn::LoadDup128(kBytes, pieces.rise.data())))
	{
	}

	/* The high byte of an input is the index of its piece, so the look-ups come out times 256. */
	HWY_INLINE V follow(V input) const
	{
		const V index = hn::Or(input, hn::Set(kWords, kNoByte));

		return hn::Add(hn::TableLookupBytesOr0(start_, index),
			       hn::MulHigh(hn::TableLookupBytesOr0(rise_, index), hn::ShiftLeft<8>(input)));
	}

private:
	V start_;
	V rise_;
};

struct Pixels {
	V r;
	V g;
	V b;
};

/* Takes linear pixels through the colour matrix and the tone curve. */
class Developer
{
public:
	HWY_INLINE explicit Developer(const ColourTables &tables) : dark_(tables.dark), bright_(tables.bright)
	{
		for (size_t i = 0; i < tables.matrix.size(); i++)
			matrix_[i] = hn::Set(kSigned, tables.matrix[i]);
	}

	HWY_INLINE Pixels applyMatrix(const ConstRgbRows &rows, size_t x) const
	{
		const Pixels in = { load(rows[0] + x), load(rows[1] + x), load(rows[2] + x) };
		return { mix(in, 0), mix(in, 1), mix(in, 2) };
	}

	/* In 256ths of a code. */
	HWY_INLINE Pixels applyTone(const Pixels &in) const { return { tone(in.r), tone(in.g), tone(in.b) }; }

private:
	static constexpr uint16_t kLargest = 4095;

	HWY_INLINE V mix(const Pixels &in, size_t colour) const
	{
		auto sum = hn::MulFixedPoint15(asSigned(in.r), matrix_[3 * colour]);
		sum = hn::SaturatedAdd(sum, hn::MulFixedPoint15(asSigned(in.g), matrix_[3 * colour + 1]));
		sum = hn::SaturatedAdd(sum, hn::MulFixedPoint15(asSigned(in.b), matrix_[3 * colour + 2]));

		return hn::BitCast(kWords, hn::Clamp(sum, hn::Zero(kSigned), hn::Set(kSigned, kLargest)));
	}

	HWY_INLINE V tone(V linear) const
	{
		return hn::Add(dark_.follow(hn::Min(hn::ShiftLeft<4>(linear), hn::Set(kWords, kLargest))),
			       bright_.follow(linear));
	}

	hn::Vec<decltype(kSigned)> matrix_[9];
	Pieces dark_;
	Pieces bright_;
};

void toRgb(const ConstRgbRows &in, const ColourTables &tables, const std::array<uint8_t *, 3> &out, size_t width)
{
	if (width < kLanes)
		return plainKernels().toRgb(in, tables, out, width);

	const Developer developer(tables);
	const ConstRgbRows from = in;
	const std::array<uint8_t *, 3> to = out;
	const V half = hn::Set(kWords, 128);

	Pixels linear = developer.applyMatrix(from, 0);

	for (size_t next = 0; next < width; next += kLanes) {
		const size_t x = within(next, width);
		const auto [r, g, b] = developer.applyTone(linear);
		linear = developer.applyMatrix(from, within(next + kLanes, width));

		storeHighBytes(hn::Add(r, half), to[0] + x);
		storeHighBytes(hn::Add(g, half), to[1] + x);
		storeHighBytes(hn::Add(b, half), to[2] + x);
	}
}

void toLuma(const ConstRgbRows &in, const ColourTables &tables, const LumaCoding &coding, uint8_t *luma, uint16_t *blue,
	    uint16_t *red, size_t width)
{
	if (width < kLanes)
		return plainKernels().toLuma(in, tables, coding, luma, blue, red, width);

	const Developer developer(tables);
	const ConstRgbRows from = in;
	const V redWeight = hn::Set(kWords, coding.weights[0]);
	const V greenWeight = hn::Set(kWords, coding.weights[1]);
	const V blueWeight = hn::Set(kWords, coding.weights[2]);
	const V span = hn::Set(kWords, coding.span);
	const V offset = hn::Set(kWords, coding.offset);

	/* Each round works on three vectors at different steps, as the steps of one all wait for each other. */
	Pixels toned = developer.applyTone(developer.applyMatrix(from, 0));
	Pixels linear = developer.applyMatrix(from, within(kLanes, width));

	for (size_t next = 0; next < width; next += kLanes) {
		const size_t x = within(next, width);
		const auto [r, g, b] = toned;
		toned = developer.applyTone(linear);
		linear = developer.applyMatrix(from, within(next + 2 * kLanes, width));

		const V y = hn::Add(hn::Add(hn::MulHigh(r, redWeight), hn::MulHigh(g, greenWeight)),
				    hn::MulHigh(b, blueWeight));

		storeHighBytes(hn::Add(hn::MulHigh(y, span), offset), luma + x);
		store(hn::AverageRound(b, hn::Not(y)), blue + x);
		store(hn::AverageRound(r, hn::Not(y)), red + x);
	}
}

void toChroma(const std::array<const uint16_t *, 2> &first, const std::array<const uint16_t *, 2> &second,
	      const std::array<int16_t, 2> &gains, uint8_t *out, size_t width)
{
	if (width < kLanes)
		return plainKernels().toChroma(first, second, gains, out, width);

	const std::array<const uint16_t *, 4> rows = { first[0], first[1], second[0], second[1] };
	const auto gain = hn::OddEven(hn::Set(kSigned, gains[1]), hn::Set(kSigned, gains[0]));
	const auto neutral = hn::Set(kSigned, 128 * 128 + 64);

	for (size_t next = 0; next < width; next += kLanes) {
		const size_t x = within(next, width);
		const V a = hn::AverageRound(load(rows[0] + x), load(rows[1] + x));
		const V b = hn::AverageRound(load(rows[2] + x), load(rows[3] + x));
		const V neighbours = hn::BitCast(kWords, hn::Or(hn::ShiftRight<16>(hn::BitCast(kPairs, a)),
								hn::ShiftLeft<16>(hn::BitCast(kPairs, b))));
		const V difference = hn::Xor(hn::AverageRound(hn::OddEven(b, a), neighbours), hn::Set(kWords, 32768));
		const auto chroma = hn::SaturatedAdd(hn::MulFixedPoint15(asSigned(difference), gain), neutral);

		hn::StoreU(hn::DemoteTo(kNarrow, hn::ShiftRight<7>(chroma)), kNarrow, out + x);
	}
}

const IspKernels *targetKernels()
{
	static constexpr IspKernels kKernels = { unpackBytes, unpackWords,  unpackCsi2, unpackIpu3, applyGains,
						 demosaic,    bin,	    halve,	blend,	    resample,
						 spread,      smoothChroma, toRgb,	toLuma,	    toChroma };
	return &kKernels;
}

#endif

} /* namespace */

} /* namespace libcamera::padwalk::HWY_NAMESPACE */

HWY_AFTER_NAMESPACE();

#if HWY_ONCE

namespace libcamera::padwalk {

HWY_EXPORT(targetKernels);

const IspKernels &fastestKernels()
{
#if HWY_ARCH_ARM_V7
	/* Debian's library for 32-bit Arm never reports NEON, so the kernel is asked. */
#ifdef HWY_CHOOSE_NEON_WITHOUT_AES
	const IspKernels *(*neon)() = HWY_CHOOSE_NEON_WITHOUT_AES(targetKernels);
#else
	const IspKernels *(*neon)() = HWY_CHOOSE_NEON(targetKernels);
#endif
	if (neon && (getauxval(AT_HWCAP) & HWCAP_ARM_NEON))
		return *neon();
#endif

	return *HWY_DYNAMIC_DISPATCH(targetKernels)();
}

} /* namespace libcamera::padwalk */

#endif
