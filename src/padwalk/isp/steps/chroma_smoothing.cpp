/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Noise in colour
 */

#include "padwalk/isp/steps/chroma_smoothing.h"

#define PADWALK_STEP_FILE "padwalk/isp/steps/chroma_smoothing.cpp"
#include "padwalk/isp/steps/each_target.h"

#if PADWALK_HAS_VECTORS

HWY_BEFORE_NAMESPACE();

namespace libcamera::padwalk::HWY_NAMESPACE {

namespace {

HWY_INLINE V overGreen(V colour, V green)
{
	return average(colour, hn::Not(green));
}

void spread(const StepRow &row, size_t width)
{
	const uint16_t *red = row.in(0, 0) - 4, *green = row.in(0, 1) - 4, *blue = row.in(0, 2) - 4;
	uint16_t *pairs = row.scratch[0], *out = row.out()[0];

	for (size_t x = 0; x < width + 8; x += kLanes)
		store(overGreen(hn::OddEven(load(blue + x), load(red + x)), load(green + x)), pairs + x);

	for (size_t x = 0; x < width; x += kLanes, pairs += kLanes)
		store(average(hn::OddEven(load(pairs), load(pairs + 8)), load(pairs + 4), load(pairs + 2),
			      load(pairs + 6)),
		      out + x);
}

HWY_INLINE SignedV moved(V level, SignedV move)
{
	return hn::Max(hn::SaturatedAdd(asSigned(level), move), hn::Zero(kSigned));
}

void smoothChroma(const StepRow &row, NoiseLine noise, uint16_t greyBelow, size_t width)
{
	const Planes from = *row.inputs[3];
	const std::array rows = { row.in(0), row.in(2), row.in(4), row.in(6) };
	const Planes to = row.out();
	const V darkest = hn::Set(kWords, greyBelow);
	const V grey = hn::Set(kWords, 32768);

	for (size_t x = 0; x < width; x += kLanes) {
		const V r = load(from[1] + x), g = load(from[2] + x), b = load(from[3] + x);
		const V around = average(load(rows[0] + x), load(rows[1] + x), load(rows[2] + x), load(rows[3] + x));
		const V fading = hn::SaturatedSub(darkest, hn::ShiftRight<1>(g));
		const auto [red, blue] = spreadPairs(
			hn::Sub(around, asWords(within(asSigned(hn::Xor(around, grey)), asSigned(fading)))));
		const SignedV toRed = asSigned(hn::Sub(red, overGreen(r, g)));
		const SignedV toBlue = asSigned(hn::Sub(blue, overGreen(b, g)));

		const V largest = asWords(hn::Max(hn::Abs(toRed), hn::Abs(toBlue)));
		const SignedV room = asSigned(hn::SaturatedSub(noiseAt(g, noise), largest));
		const SignedV redder = within(toRed, room), bluer = within(toBlue, room);
		const SignedV greener = hn::ShiftRight<1>(hn::Neg(hn::Add(redder, bluer)));

		store(moved(r, hn::Add(hn::Add(redder, redder), greener)), to[0] + x);
		store(moved(g, greener), to[1] + x);
		store(moved(b, hn::Add(hn::Add(bluer, bluer), greener)), to[2] + x);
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

int overGreen(int colour, int green)
{
	return average(colour, UINT16_MAX - green);
}

void spread(const StepRow &row, size_t width)
{
	uint16_t *pairs = row.scratch[0];

	for (size_t x = 0; x < width + 8; x++)
		pairs[x] = overGreen((row.in(0, x % 2 * 2) - 4)[x], (row.in(0, 1) - 4)[x]);

	for (size_t x = 0; x < width; x++, pairs++)
		row.out()[0][x] = average(pairs[x % 2 ? 0 : 8], pairs[4], pairs[2], pairs[6]);
}

void smoothChroma(const StepRow &row, NoiseLine noise, uint16_t greyBelow, size_t width)
{
	for (size_t x = 0; x < width; x++) {
		const int r = row.in(3, 1)[x], g = row.in(3, 2)[x], b = row.in(3, 3)[x];
		const auto around = [&](size_t i) {
			const int colour = average(row.in(0)[i], row.in(2)[i], row.in(4)[i], row.in(6)[i]);
			return colour - within(colour - 32768, excess(greyBelow, row.in(3, 2)[i] / 2));
		};
		const int toRed = around(x / 2 * 2) - overGreen(r, g);
		const int toBlue = around(x / 2 * 2 + 1) - overGreen(b, g);

		const int room = excess(noiseAt(g, noise), std::max(std::abs(toRed), std::abs(toBlue)));
		const int redder = within(toRed, room), bluer = within(toBlue, room);
		const int greener = -(redder + bluer) >> 1;

		row.out()[0][x] = std::clamp(r + 2 * redder + greener, 0, kLinearWhite);
		row.out()[1][x] = std::clamp(g + greener, 0, kLinearWhite);
		row.out()[2][x] = std::clamp(b + 2 * bluer + greener, 0, kLinearWhite);
	}
}

} /* namespace */

} /* namespace plain */

namespace {

NoiseLine chromaNoiseOf(const IspParams &params)
{
	return NoiseLine::of(params.chromaNoise[0], params.chromaNoise[1], 32768);
}

} /* namespace */

SpreadStep::SpreadStep(const Size &size, KernelSet kernels)
	: Step({ size, 1 }, { .time = 10, .columns = 4, .forwards = true }), kernel_(PADWALK_KERNEL(kernels, spread))
{
}

bool SpreadStep::prepare(const IspParams &params)
{
	return !chromaNoiseOf(params).isZero();
}

void SpreadStep::makeRow(const StepRow &row) const
{
	kernel_(row, shape_.size.width);
	std::copy_n(row.inputs[0]->begin(), 3, row.out().begin() + 1);
}

SmoothChromaStep::SmoothChromaStep(const Size &size, KernelSet kernels)
	: Step({ size, 3 }, { .time = 32, .rows = 7 }), kernel_(PADWALK_KERNEL(kernels, smoothChroma))
{
}

bool SmoothChromaStep::prepare(const IspParams &params)
{
	noise_ = chromaNoiseOf(params);
	greyBelow_ = static_cast<uint16_t>(bounded(params.greyBelow, 0.0f, 1.0f) * 16384);
	return !noise_.isZero();
}

} /* namespace libcamera::padwalk */

#endif
