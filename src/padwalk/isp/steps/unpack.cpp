/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads the rows of a raw frame
 */

#include "padwalk/isp/steps/unpack.h"

#include <string.h>

#define PADWALK_STEP_FILE "padwalk/isp/steps/unpack.cpp"
#include "padwalk/isp/steps/each_target.h"

#if PADWALK_HAS_VECTORS

HWY_BEFORE_NAMESPACE();

namespace libcamera::padwalk::HWY_NAMESPACE {

namespace {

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

void unpackBytes(const uint8_t *in, const UnpackStep::Fields &, uint16_t *out, size_t width)
{
	for (size_t x = 0; x < width; x += kLanes)
		store(hn::ShiftLeft<8>(hn::PromoteTo(kWords, hn::LoadU(kNarrow, in + x))), out + x);
}

void unpackWords(const uint8_t *in, const UnpackStep::Fields &fields, uint16_t *out, size_t width)
{
	const V largest = hn::Set(kWords, (1 << fields.depth) - 1);
	const V factor = hn::Set(kWords, 1 << (16 - fields.depth));

	for (size_t x = 0; x < width; x += kLanes)
		store(hn::Mul(hn::Min(asWords(hn::LoadU(kBytes, in + 2 * x)), largest), factor), out + x);
}

void unpackCsi2(const uint8_t *in, const UnpackStep::Fields &fields, uint16_t *out, size_t width)
{
	const size_t depth = fields.depth;
	const auto highBytes = hn::LoadDup128(kBytes, fields.high.data());
	const auto restBytes = hn::LoadDup128(kBytes, fields.rest.data());
	const V factors = hn::LoadDup128(kWords, fields.factors.data());
	const V mask = hn::Set(kWords, 256 - (65536 >> depth));

	const auto samplesAt = [&](const uint8_t *from) HWY_ATTR {
		const auto packed = loadBlocks(kBytes, from, depth);
		const V rest = hn::Mul(asWords(hn::TableLookupBytes(packed, restBytes)), factors);
		return hn::OrAnd(asWords(hn::TableLookupBytesOr0(packed, highBytes)), hn::ShiftRight<8>(rest), mask);
	};

	/* Two at once, so that a processor that keeps to the order need not wait. */
	for (size_t x = 0; x < width; x += 2 * kLanes, in += kLanes / 4 * depth) {
		const V left = samplesAt(in), right = samplesAt(in + kLanes / 8 * depth);
		store(left, out + x);
		store(right, out + x + kLanes);
	}
}

void unpackIpu3(const uint8_t *in, const UnpackStep::Fields &fields, uint16_t *out, size_t width)
{
	const auto bytes = hn::Load(kBlockBytes, fields.rest.data());
	const auto factors = hn::Load(kBlockWords, fields.factors.data());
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

} /* namespace */

} /* namespace libcamera::padwalk::HWY_NAMESPACE */

HWY_AFTER_NAMESPACE();

#endif

#if HWY_ONCE

namespace libcamera::padwalk {

namespace plain {

namespace {

/* The \a count bits at \a position of a little-endian stream; they span two bytes at most. */
unsigned int bitsAt(const uint8_t *in, size_t position, unsigned int count)
{
	const unsigned int word = in[position / 8] | in[position / 8 + 1] << 8;
	return (word >> position % 8) & ((1U << count) - 1);
}

void unpackBytes(const uint8_t *in, const UnpackStep::Fields &, uint16_t *out, size_t width)
{
	for (size_t x = 0; x < width; x++)
		out[x] = in[x] << 8;
}

void unpackWords(const uint8_t *in, const UnpackStep::Fields &fields, uint16_t *out, size_t width)
{
	const unsigned int depth = fields.depth;
	for (size_t x = 0; x < width; x++)
		out[x] = std::min(in[2 * x] | in[2 * x + 1] << 8, (1 << depth) - 1) << (16 - depth);
}

/* A group has the high bytes of its samples, and then their low bits. */
void unpackCsi2(const uint8_t *in, const UnpackStep::Fields &fields, uint16_t *out, size_t width)
{
	const unsigned int depth = fields.depth;
	const unsigned int samples = depth == 12 ? 2 : 4;
	const unsigned int low = depth - 8;

	for (size_t x = 0; x < width; x += samples, in += samples * depth / 8) {
		for (unsigned int i = 0; i < samples; i++)
			out[x + i] = in[i] << 8 | bitsAt(in + samples, i * low, low) << (8 - low);
	}
}

/* 25 samples in 32 bytes. */
void unpackIpu3(const uint8_t *in, const UnpackStep::Fields &, uint16_t *out, size_t width)
{
	for (size_t x = 0; x < width; x++)
		out[x] = bitsAt(in + x / 25 * 32, x % 25 * 10, 10) << 6;
}

} /* namespace */

} /* namespace plain */

UnpackStep::UnpackStep(const Mosaic &mosaic, KernelSet kernels)
	: Step({ mosaic.size, 1, true }, { .time = 13, .rows = 0 }), stride_(mosaic.stride), rowBytes_(mosaic.rowBytes)
{
	const unsigned int depth = fields_.depth = mosaic.bayer.bitDepth;
	const auto setRest = [this](unsigned int sample, unsigned int position, unsigned int count) {
		fields_.rest[2 * sample] = position / 8;
		fields_.rest[2 * sample + 1] = position / 8 + 1;
		fields_.factors[sample] = 1 << (16 - count - position % 8);
	};

	switch (mosaic.bayer.packing) {
	case BayerFormat::Packing::CSI2:
		kernel_ = PADWALK_KERNEL(kernels, unpackCsi2);
		for (unsigned int i = 0, samples = depth == 12 ? 2 : 4; i < 8; i++) {
			const unsigned int group = i / samples * samples * depth / 8;

			fields_.high[2 * i] = 0x80;
			fields_.high[2 * i + 1] = group + i % samples;
			setRest(i, 8 * (group + samples) + i % samples * (depth - 8), depth - 8);
		}
		break;
	case BayerFormat::Packing::IPU3:
		kernel_ = PADWALK_KERNEL(kernels, unpackIpu3);
		for (unsigned int i = 0; i < 8; i++)
			setRest(i, 10 * i, 10);
		break;
	default:
		kernel_ = depth == 8 ? PADWALK_KERNEL(kernels, unpackBytes) : PADWALK_KERNEL(kernels, unpackWords);
		break;
	}
}

/* Lets the memory work while the kernels do. It has no effect on uncached memory. */
void UnpackStep::prefetch(unsigned int y) const
{
	for (size_t i = 0; i < rowBytes_; i += 64)
		__builtin_prefetch(frame_ + y * stride_ + i, 0, 2);
}

bool UnpackStep::prepare(const IspParams &params)
{
	hotCount_ = std::min<size_t>(params.hotPixelCount, hot_.size());
	std::copy_n(params.hotPixels.begin(), hotCount_, hot_.begin());
	if (!std::is_sorted(hot_.begin(), hot_.begin() + hotCount_))
		hotCount_ = 0;
	return true;
}

/* The kernels' loads overlap, which is slow on uncached memory, and go beyond the row. */
void UnpackStep::makeRow(const StepRow &row) const
{
	auto *packed = reinterpret_cast<uint8_t *>(row.scratch[0]);

	memcpy(packed, frame_ + row.y * stride_, rowBytes_);

	uint16_t *out = row.out()[0];
	const unsigned int width = shape_.size.width;
	kernel_(packed, fields_, out, width);

	for (const IspParams::Place &place :
	     std::ranges::equal_range(hot_.begin(), hot_.begin() + hotCount_, row.y, {},
				      [](const IspParams::Place &each) -> unsigned int { return each.y; })) {
		if (place.x >= 2 && place.x + 2U < width)
			out[place.x] = std::min(out[place.x], std::max(out[place.x - 2], out[place.x + 2]));
	}
}

} /* namespace libcamera::padwalk */

#endif
