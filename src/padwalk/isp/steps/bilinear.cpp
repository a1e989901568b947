/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The quick ways from a mosaic to red, green and blue
 */

#include "padwalk/isp/steps/bilinear.h"

#define PADWALK_STEP_FILE "padwalk/isp/steps/bilinear.cpp"
#include "padwalk/isp/steps/each_target.h"

#if PADWALK_HAS_VECTORS

HWY_BEFORE_NAMESPACE();

namespace libcamera::padwalk::HWY_NAMESPACE {

namespace {

template<bool startsWithGreen>
HWY_INLINE V bySite(V atGreen, V elsewhere)
{
	return startsWithGreen ? hn::OddEven(elsewhere, atGreen) : hn::OddEven(atGreen, elsewhere);
}

template<bool startsWithGreen>
void interpolateRow(const StepRow &row, BayerRow colours, size_t width)
{
	const uint16_t *above = row.in(0), *middle = row.in(1), *below = row.in(2);
	uint16_t *own = row.out()[colours.own()], *green = row.out()[1], *other = row.out()[colours.other()];

	for (size_t x = 0; x < width; x += kLanes) {
		const V centre = load(middle + x);
		const V across = average(load(middle + x - 1), load(middle + x + 1));
		const V down = average(load(above + x), load(below + x));

		/* Only every other site needs its corners, and two of those are in the same pair of lanes. */
		constexpr ptrdiff_t kFar = startsWithGreen ? 1 : -1;
		const auto pairs = hn::BitCast(kPairs, down);
		const V near = asWords(startsWithGreen ? hn::ShiftLeft<16>(pairs) : hn::ShiftRight<16>(pairs));
		const V corners = average(near, average(load(above + x + kFar), load(below + x + kFar)));

		store(bySite<startsWithGreen>(centre, average(across, down)), green + x);
		store(bySite<startsWithGreen>(across, centre), own + x);
		store(bySite<startsWithGreen>(down, corners), other + x);
	}
}

void interpolate(const StepRow &row, BayerRow colours, size_t width)
{
	(colours.startsWithGreen ? interpolateRow<true> : interpolateRow<false>)(row, colours, width);
}

HWY_INLINE V quarter(V from, V to)
{
	return average(from, average(from, to));
}

HWY_INLINE V centred(const uint16_t *near, const uint16_t *far, ptrdiff_t side)
{
	const V left = quarter(quarter(load(near), load(far)), quarter(load(near + side), load(far + side)));
	near += kLanes;
	far += kLanes;
	const V right = quarter(quarter(load(near), load(far)), quarter(load(near + side), load(far + side)));

	return hn::ConcatEven(kWords, right, left);
}

void bin(const StepRow &row, BayerRow colours, size_t width)
{
	const ptrdiff_t side = colours.startsWithGreen ? -2 : 2;
	const std::array from = { row.in(0), row.in(1), row.in(2), row.in(3) };
	uint16_t *own = row.out()[colours.own()], *green = row.out()[1], *other = row.out()[colours.other()];

	for (size_t x = 0; x < width; x += kLanes) {
		const size_t a = 2 * x + !colours.startsWithGreen;
		const size_t b = 2 * x + colours.startsWithGreen;
		const V left = average(load(from[1] + a), load(from[2] + b));
		const V right = average(load(from[1] + a + kLanes), load(from[2] + b + kLanes));

		store(centred(from[1] + b, from[3] + b, side), own + x);
		store(hn::ConcatEven(kWords, right, left), green + x);
		store(centred(from[2] + a, from[0] + a, -side), other + x);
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

void interpolate(const StepRow &row, BayerRow colours, size_t width)
{
	const uint16_t *above = row.in(0), *middle = row.in(1), *below = row.in(2);
	uint16_t *own = row.out()[colours.own()], *green = row.out()[1], *other = row.out()[colours.other()];

	for (size_t x = 0; x < width; x++, above++, middle++, below++) {
		const int across = average(middle[-1], middle[1]);
		const int down = average(*above, *below);
		const bool isGreen = (x % 2 == 0) == colours.startsWithGreen;

		own[x] = isGreen ? across : *middle;
		green[x] = isGreen ? *middle : average(across, down);
		other[x] = isGreen ? down : average(above[-1], below[-1], above[1], below[1]);
	}
}

/* A quarter of the way to the neighbours in the row \a far and at \a side. */
int centred(const uint16_t *near, const uint16_t *far, ptrdiff_t side)
{
	const auto quarter = [](int from, int to) { return average(from, average(from, to)); };
	return quarter(quarter(near[0], far[0]), quarter(near[side], far[side]));
}

void bin(const StepRow &row, BayerRow colours, size_t width)
{
	const ptrdiff_t side = colours.startsWithGreen ? -2 : 2;

	for (size_t x = 0; x < width; x++) {
		/* The columns of the upper and of the lower green. */
		const size_t a = 2 * x + !colours.startsWithGreen;
		const size_t b = 2 * x + colours.startsWithGreen;

		row.out()[colours.own()][x] = centred(row.in(1) + b, row.in(3) + b, side);
		row.out()[1][x] = average(row.in(1)[a], row.in(2)[b]);
		row.out()[colours.other()][x] = centred(row.in(2) + a, row.in(0) + a, -side);
	}
}

} /* namespace */

} /* namespace plain */

BilinearStep::BilinearStep(const Size &size, const BayerCell &cell, KernelSet kernels)
	: Step({ size, 3 }, { .time = 16, .rows = 3, .columns = 1 }), kernel_(PADWALK_KERNEL(kernels, interpolate)),
	  cell_(cell)
{
}

BinStep::BinStep(const Size &size, const BayerCell &cell, KernelSet kernels)
	: Step({ size, 3 }, { .time = 50, .rows = 4, .columns = 1 }), kernel_(PADWALK_KERNEL(kernels, bin)), cell_(cell)
{
}

} /* namespace libcamera::padwalk */

#endif
