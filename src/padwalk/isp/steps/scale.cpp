/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Takes linear pictures to an output's size
 */

#include "padwalk/isp/steps/scale.h"

#define PADWALK_STEP_FILE "padwalk/isp/steps/scale.cpp"
#include "padwalk/isp/steps/each_target.h"

#if PADWALK_HAS_VECTORS

HWY_BEFORE_NAMESPACE();

namespace libcamera::padwalk::HWY_NAMESPACE {

namespace {

void halve(const uint16_t *upper, const uint16_t *lower, uint16_t *out, size_t width)
{
	for (size_t x = 0; x < width; x += kLanes, upper += 2 * kLanes, lower += 2 * kLanes) {
		const V left = average(load(upper), load(lower));
		const V right = average(load(upper + kLanes), load(lower + kLanes));

		store(average(hn::ConcatEven(kWords, right, left), hn::ConcatOdd(kWords, right, left)), out + x);
	}
}

void soften(const StepRow &row, unsigned int plane, int16_t weight, size_t width)
{
	const uint16_t *above = row.in(0, plane), *middle = row.in(1, plane), *below = row.in(2, plane);
	uint16_t *out = row.out()[plane];
	const SignedV share = hn::Set(kSigned, weight);

	for (size_t x = 0; x < width; x += kLanes) {
		const V around = average(load(middle + x - 1), load(middle + x + 1), load(above + x), load(below + x));
		store(between(load(middle + x), around, share), out + x);
	}
}

void blend(const uint16_t *upper, const uint16_t *lower, int16_t weight, uint16_t *out, size_t width)
{
	const SignedV share = hn::Set(kSigned, weight);

	for (size_t x = 0; x < width; x += kLanes)
		store(between(load(upper + x), load(lower + x), share), out + x);
}

/* Needs blocks and weights up to the next multiple of eight outputs. */
void resample(const StepRow &row, const TapBlock *blocks, const int16_t *weights, size_t width)
{
	const hn::Full128<uint64_t> halves;
	const Planes from = *row.inputs[0];
	const Planes to = row.out();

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

} /* namespace */

} /* namespace libcamera::padwalk::HWY_NAMESPACE */

HWY_AFTER_NAMESPACE();

#endif

#if HWY_ONCE

namespace libcamera::padwalk {

namespace plain {

namespace {

void halve(const uint16_t *upper, const uint16_t *lower, uint16_t *out, size_t width)
{
	for (size_t x = 0; x < width; x++)
		out[x] = average(upper[2 * x], lower[2 * x], upper[2 * x + 1], lower[2 * x + 1]);
}

void soften(const StepRow &row, unsigned int plane, int16_t weight, size_t width)
{
	const uint16_t *above = row.in(0, plane), *middle = row.in(1, plane), *below = row.in(2, plane);

	for (size_t x = 0; x < width; x++, middle++)
		row.out()[plane][x] = between(*middle, average(middle[-1], middle[1], above[x], below[x]), weight);
}

void blend(const uint16_t *upper, const uint16_t *lower, int16_t weight, uint16_t *out, size_t width)
{
	for (size_t x = 0; x < width; x++)
		out[x] = between(upper[x], lower[x], weight);
}

void resample(const StepRow &row, const TapBlock *blocks, const int16_t *weights, size_t width)
{
	for (size_t x = 0; x < width; x++) {
		const TapBlock &block = blocks[x / TapBlock::kOutputs];
		const size_t lane = x % TapBlock::kOutputs;
		const size_t left = block.offset + block.bytes[2 * lane] / 2;
		const size_t right = block.offset + block.bytes[2 * (TapBlock::kOutputs + lane)] / 2;

		for (unsigned int c = 0; c < 3; c++)
			row.out()[c][x] = between(row.in(0, c)[left], row.in(0, c)[right], weights[x]);
	}
}

} /* namespace */

} /* namespace plain */

HalveStep::HalveStep(const Size &size, KernelSet kernels)
	: Step({ size, 3 }, { .time = 35, .rows = 2 }), kernel_(PADWALK_KERNEL(kernels, halve))
{
}

void HalveStep::makeRow(const StepRow &row) const
{
	for (unsigned int c = 0; c < 3; c++)
		kernel_(row.in(0, c), row.in(1, c), row.out()[c], shape_.size.width);
}

SoftenStep::SoftenStep(const Size &frame, const Scaling &scaling, KernelSet kernels)
	: Step({ frame, 3 }, { .time = 24, .rows = 3, .columns = 1 }), kernel_(PADWALK_KERNEL(kernels, soften)),
	  scaling_(scaling)
{
}

bool SoftenStep::prepare(const IspParams &params)
{
	/* Below this the moire is not worth the time. */
	constexpr double kLeastStep = 1.2;

	/* With the interpolation, it then spreads as far as a triangle that reaches the output's next pixels. */
	const double step = scaling_.step();
	weight_ = static_cast<int16_t>(std::clamp((step * step - 1) / 3, 0.0, 0.75) * 32768);

	shape_.size = scaling_.input();
	return params.level >= IspLevel::Fine && step >= kLeastStep;
}

void SoftenStep::makeRow(const StepRow &row) const
{
	for (unsigned int c = 0; c < 3; c++)
		kernel_(row, c, weight_, shape_.size.width);
}

ScaleRowsStep::ScaleRowsStep(const Size &frame, const Scaling &scaling, KernelSet kernels)
	: Step({ { frame.width, scaling.output().height }, 3 }, {}), kernel_(PADWALK_KERNEL(kernels, blend)),
	  scaling_(scaling)
{
}

bool ScaleRowsStep::prepare([[maybe_unused]] const IspParams &params)
{
	const bool blends = scaling_.blendsRows();

	shape_ = { { scaling_.columnCount(), scaling_.output().height }, blends ? 3U : 0U };
	needs_ = { .time = blends ? 15U : 0U, .rows = blends ? 2U : 1U, .forwards = !blends };
	return blends || shape_.size != scaling_.input();
}

void ScaleRowsStep::makeRow(const StepRow &row) const
{
	const unsigned int left = scaling_.firstColumn();

	for (unsigned int c = 0; c < 3; c++) {
		if (needs_.forwards)
			row.out()[c] = (*row.inputs[0])[c] + left;
		else
			kernel_(row.in(0, c) + left, row.in(1, c) + left, scaling_.row(row.y).weight, row.out()[c],
				shape_.size.width);
	}
}

ScaleColumnsStep::ScaleColumnsStep(const Scaling &scaling, KernelSet kernels)
	: Step({ scaling.output(), 3 }, { .time = 40 }), kernel_(PADWALK_KERNEL(kernels, resample)), scaling_(scaling)
{
}

void ScaleColumnsStep::makeRow(const StepRow &row) const
{
	kernel_(row, scaling_.blocks(), scaling_.weights(), shape_.size.width);
}

} /* namespace libcamera::padwalk */

#endif
