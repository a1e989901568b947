/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Sharpening
 */

#include "padwalk/isp/steps/sharpen.h"

#define PADWALK_STEP_FILE "padwalk/isp/steps/sharpen.cpp"
#include "padwalk/isp/steps/each_target.h"

#if PADWALK_HAS_VECTORS

HWY_BEFORE_NAMESPACE();

namespace libcamera::padwalk::HWY_NAMESPACE {

namespace {

void sharpen(const StepRow &row, NoiseLine noise, int16_t amount, size_t width)
{
	const uint16_t *above = row.in(0, 1), *below = row.in(2, 1);
	const Planes from = *row.inputs[1];
	const Planes to = row.out();
	const SignedV factor = hn::Set(kSigned, amount);

	for (size_t x = 0; x < width; x += kLanes) {
		const V a = load(above + x - 1), b = load(above + x + 1), c = load(below + x - 1),
			d = load(below + x + 1);
		const V red = load(from[0] + x), green = load(from[1] + x), blue = load(from[2] + x);

		const SignedV detail = asSigned(hn::Sub(green, average(a, b, c, d)));
		const SignedV beyond = hn::Sub(detail, within(detail, asSigned(noiseAt(green, noise))));
		const SignedV doubled = hn::SaturatedAdd(beyond, beyond);
		const SignedV wanted = hn::MulFixedPoint15(hn::SaturatedAdd(doubled, doubled), factor);

		const V up = hn::SaturatedSub(hn::Max(hn::Max(a, b), hn::Max(c, d)), green);
		const V down = hn::Min(hn::SaturatedSub(green, hn::Min(hn::Min(a, b), hn::Min(c, d))),
				       hn::ShiftRight<1>(hn::Min(red, blue)));
		const SignedV move = hn::Min(hn::Max(wanted, hn::Neg(asSigned(down))), asSigned(up));

		store(hn::SaturatedAdd(asSigned(red), move), to[0] + x);
		store(hn::Add(asSigned(green), move), to[1] + x);
		store(hn::SaturatedAdd(asSigned(blue), move), to[2] + x);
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

void sharpen(const StepRow &row, NoiseLine noise, int16_t amount, size_t width)
{
	const uint16_t *above = row.in(0, 1), *below = row.in(2, 1);

	for (size_t x = 0; x < width; x++, above++, below++) {
		const int green = row.in(1, 1)[x];
		const int detail = green - average(above[-1], above[1], below[-1], below[1]);
		const int wanted = mulFixed(saturated(4 * (detail - within(detail, noiseAt(green, noise)))), amount);

		/* At the edge of a strong colour, the weakest must not run out. */
		const auto [low, high] = std::minmax({ above[-1], above[1], below[-1], below[1] });
		const int down = std::min(excess(green, low), std::min(row.in(1, 0)[x], row.in(1, 2)[x]) / 2);
		const int move = std::clamp(wanted, -down, excess(high, green));

		for (unsigned int c = 0; c < 3; c++)
			row.out()[c][x] = saturated(row.in(1, c)[x] + move);
	}
}

} /* namespace */

} /* namespace plain */

SharpenStep::SharpenStep(const Size &size, KernelSet kernels)
	: Step({ size, 3 }, { .time = 28, .rows = 3, .columns = 1 }), kernel_(PADWALK_KERNEL(kernels, sharpen))
{
}

bool SharpenStep::prepare(const IspParams &params)
{
	const IspParams::Sharpening &wanted = params.sharpening;

	noise_ = NoiseLine::of(wanted.threshold[0], wanted.threshold[1], 32768);
	amount_ = static_cast<int16_t>(bounded(wanted.amount * 8192, 0.0f, INT16_MAX));
	return params.level >= IspLevel::Fine && amount_;
}

} /* namespace libcamera::padwalk */

#endif
