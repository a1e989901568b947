/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * From a mosaic to red, green and blue, along edges
 */

#include "padwalk/isp/steps/edge_demosaic.h"

#include <cmath>

#define PADWALK_STEP_FILE "padwalk/isp/steps/edge_demosaic.cpp"
#include "padwalk/isp/steps/each_target.h"

#if PADWALK_HAS_VECTORS

HWY_BEFORE_NAMESPACE();

namespace libcamera::padwalk::HWY_NAMESPACE {

namespace {

/* Twelve bits, for which a float is exact. */
HWY_INLINE V rootOf(hn::Vec<decltype(kPairs)> linear)
{
	const auto square = asSigned(hn::ShiftLeft<9>(linear));
	const hn::DFromV<decltype(hn::Add(square, square))> integers;
	auto root = hn::ConvertTo(integers, hn::Sqrt(hn::ConvertTo(hn::RebindToFloat<decltype(kPairs)>(), square)));

#if HWY_ARCH_ARM_V7
	/* There the root is an estimate. A true comparison is minus one. */
	const auto next = hn::Add(root, hn::Set(integers, 1));
	root = hn::Add(next, hn::VecFromMask(integers, hn::Gt(hn::Mul(next, next), square)));
	root = hn::Add(root, hn::VecFromMask(integers, hn::Gt(hn::Mul(root, root), square)));
#endif
	return asWords(root);
}

void takeRoots(const uint16_t *in, uint16_t *even, uint16_t *odd, size_t pairs)
{
	const auto lower = hn::Set(kPairs, UINT16_MAX);

	for (size_t i = 0; i < pairs; i += kLanes) {
		const auto left = hn::BitCast(kPairs, load(in + 2 * i));
		const auto right = hn::BitCast(kPairs, load(in + 2 * i + kLanes));
		const V evens = hn::ConcatEven(kWords, rootOf(hn::And(right, lower)), rootOf(hn::And(left, lower)));
		const V odds =
			hn::ConcatEven(kWords, rootOf(hn::ShiftRight<16>(right)), rootOf(hn::ShiftRight<16>(left)));

		store(hn::ShiftLeft<3>(evens), even + i);
		store(hn::ShiftLeft<3>(odds), odd + i);
	}
}

HWY_INLINE SignedV guess(V greens, V centre, V others)
{
	return hn::ShiftRight<3>(asSigned(hn::Sub(greens, average(centre, others))));
}

void guessGreens(const StepRow &row, ptrdiff_t side, size_t pairs)
{
	const uint16_t *green = row.in(2, 0), *greenAbove = row.in(1, 0), *greenBelow = row.in(3, 0);
	const uint16_t *own = row.in(2, 1), *ownAbove = row.in(0, 1), *ownBelow = row.in(4, 1);
	uint16_t *across = row.out()[0], *down = row.out()[1];

	for (size_t i = 0; i < pairs; i += kLanes) {
		const V centre = load(own + i);

		store(guess(average(load(green + i), load(green + i + side)), centre,
			    average(load(own + i - 1), load(own + i + 1))),
		      across + i);
		store(guess(average(load(greenAbove + i), load(greenBelow + i)), centre,
			    average(load(ownAbove + i), load(ownBelow + i))),
		      down + i);
	}
}

struct Direction {
	HWY_INLINE Direction(SignedV before, SignedV centre, SignedV after)
	{
		const SignedV back = hn::Sub(before, centre);
		const SignedV on = hn::Sub(after, centre);

		sum = hn::Add(hn::Add(back, on), hn::ShiftLeft<2>(centre));
		change = hn::Add(hn::Abs(back), hn::Abs(on));
	}

	SignedV sum;
	SignedV change;
};

void chooseGreens(const StepRow &row, size_t pairs)
{
	const uint16_t *middle = row.in(2, 0);
	const uint16_t *above = row.in(0, 1), *centre = row.in(2, 1), *below = row.in(4, 1);
	uint16_t *out = row.out()[0];

	for (size_t i = 0; i < pairs; i += kLanes) {
		const Direction across(loadSigned(middle + i - 1), loadSigned(middle + i), loadSigned(middle + i + 1));
		const Direction down(loadSigned(above + i), loadSigned(centre + i), loadSigned(below + i));

		const SignedV lead = hn::Sub(down.change, across.change);
		const SignedV least = hn::Min(down.change, across.change);
		const SignedV margin = hn::Abs(lead);
		const SignedV gap = hn::Sub(across.sum, down.sum);
		const SignedV move = hn::IfThenElse(hn::Gt(margin, hn::Add(least, least)), gap, within(gap, margin));

		const SignedV sign = hn::BroadcastSignBit(lead);
		store(hn::ShiftRight<1>(hn::Add(hn::Add(across.sum, down.sum), hn::Sub(hn::Xor(move, sign), sign))),
		      out + i);
	}
}

HWY_INLINE V squared(SignedV root)
{
	return asWords(hn::MulFixedPoint15(root, root));
}

HWY_INLINE V less(SignedV green, SignedV firstHalf, SignedV secondHalf)
{
	return squared(hn::Max(hn::SaturatedSub(green, hn::Add(firstHalf, secondHalf)), hn::Zero(kSigned)));
}

template<bool startsWithGreen>
HWY_INLINE void storeSites(V atGreen, V elsewhere, uint16_t *to)
{
	hn::StoreInterleaved2(startsWithGreen ? atGreen : elsewhere, startsWithGreen ? elsewhere : atGreen, kWords, to);
}

template<bool startsWithGreen>
void fillRow(const StepRow &row, BayerRow colours, size_t pairs)
{
	constexpr ptrdiff_t kSide = startsWithGreen ? 1 : -1;
	const uint16_t *above = row.in(0), *middle = row.in(1), *below = row.in(2);
	const uint16_t *greens = row.in(1, 1), *samples = row.in(1, 2);
	uint16_t *own = row.out()[colours.own()], *green = row.out()[1], *other = row.out()[colours.other()];

	for (size_t i = 0; i < pairs; i += kLanes) {
		const SignedV known = loadSigned(greens + i);
		const SignedV sample = loadSigned(samples + i);
		const SignedV half = loadSigned(middle + i);
		const SignedV guessed = hn::SaturatedAdd(sample, hn::Add(half, half));

		const SignedV up = loadSigned(above + i);
		const SignedV down = loadSigned(below + i);
		const SignedV near = hn::ShiftRight<1>(hn::Add(up, down));
		const SignedV far =
			hn::ShiftRight<1>(hn::Add(loadSigned(above + i + kSide), loadSigned(below + i + kSide)));

		storeSites<startsWithGreen>(less(known, half, loadSigned(middle + i - kSide)), squared(sample),
					    own + 2 * i);
		storeSites<startsWithGreen>(squared(known), squared(hn::Max(guessed, hn::Zero(kSigned))),
					    green + 2 * i);
		storeSites<startsWithGreen>(less(known, up, down), less(guessed, near, far), other + 2 * i);
	}
}

void fillColours(const StepRow &row, BayerRow colours, size_t pairs)
{
	(colours.startsWithGreen ? fillRow<true> : fillRow<false>)(row, colours, pairs);
}

} /* namespace */

} /* namespace libcamera::padwalk::HWY_NAMESPACE */

HWY_AFTER_NAMESPACE();

#endif

#if HWY_ONCE

namespace libcamera::padwalk {

namespace plain {

namespace {

void takeRoots(const uint16_t *in, uint16_t *even, uint16_t *odd, size_t pairs)
{
	const auto root = [](int linear) { return static_cast<int>(std::sqrt(static_cast<double>(linear << 9))) << 3; };

	for (size_t i = 0; i < pairs; i++) {
		even[i] = root(in[2 * i]);
		odd[i] = root(in[2 * i + 1]);
	}
}

/* A sample's other green neighbour is at \a side. The guesses have twelve bits and a sign, so that sums fit. */
void guessGreens(const StepRow &row, ptrdiff_t side, size_t pairs)
{
	for (size_t i = 0; i < pairs; i++) {
		const uint16_t *green = row.in(2, 0) + i;
		const uint16_t *own = row.in(2, 1) + i;

		row.out()[0][i] = (average(green[0], green[side]) - average(*own, average(own[-1], own[1]))) >> 3;
		row.out()[1][i] = (average(row.in(1, 0)[i], row.in(3, 0)[i]) -
				   average(*own, average(row.in(0, 1)[i], row.in(4, 1)[i]))) >>
				  3;
	}
}

/* A direction that is three times as steady counts alone. Otherwise its lead says how far it pulls the mean. */
void chooseGreens(const StepRow &row, size_t pairs)
{
	const auto direction = [](int before, int centre, int after) {
		return std::pair(before + 2 * centre + after, std::abs(before - centre) + std::abs(after - centre));
	};

	for (size_t i = 0; i < pairs; i++) {
		const uint16_t *middle = row.in(2, 0) + i;
		const auto [across, acrossChange] =
			direction(asSigned(middle[-1]), asSigned(*middle), asSigned(middle[1]));
		const auto [down, downChange] =
			direction(asSigned(row.in(0, 1)[i]), asSigned(row.in(2, 1)[i]), asSigned(row.in(4, 1)[i]));

		const int margin = std::abs(downChange - acrossChange);
		const int move =
			margin > 2 * std::min(downChange, acrossChange) ? across - down : within(across - down, margin);

		row.out()[0][i] = (across + down + (downChange < acrossChange ? -move : move)) >> 1;
	}
}

void fillColours(const StepRow &row, BayerRow colours, size_t pairs)
{
	const ptrdiff_t side = colours.startsWithGreen ? 1 : -1;
	const auto squared = [](int root) { return mulFixed(root, root); };
	const auto less = [&](int green, int difference) {
		return squared(std::max(saturated(green - difference), 0));
	};
	uint16_t *own = row.out()[colours.own()], *green = row.out()[1], *other = row.out()[colours.other()];

	for (size_t i = 0; i < pairs; i++) {
		const auto half = [&](unsigned int y, ptrdiff_t x) { return asSigned((row.in(y) + i)[x]); };
		const size_t atGreen = 2 * i + !colours.startsWithGreen;
		const size_t elsewhere = 2 * i + colours.startsWithGreen;
		const int known = row.in(1, 1)[i];
		const int guessed = saturated(row.in(1, 2)[i] + 2 * half(1, 0));

		own[atGreen] = less(known, half(1, 0) + half(1, -side));
		green[atGreen] = squared(known);
		other[atGreen] = less(known, half(0, 0) + half(2, 0));

		own[elsewhere] = squared(row.in(1, 2)[i]);
		green[elsewhere] = less(guessed, 0);
		other[elsewhere] =
			less(guessed, ((half(0, 0) + half(2, 0)) >> 1) + ((half(0, side) + half(2, side)) >> 1));
	}
}

} /* namespace */

} /* namespace plain */

namespace {

Size pairsOf(const Size &size)
{
	return { (size.width + 1) / 2, size.height };
}

void forwardRoots(const StepRow &row, unsigned int from, unsigned int to)
{
	std::copy_n(row.inputs[2]->begin() + from, 2, row.out().begin() + to);
}

} /* namespace */

RootsStep::RootsStep(const Size &size, const BayerCell &cell, KernelSet kernels)
	: Step({ pairsOf(size), 2 }, { .time = 50, .columns = 1 }), kernel_(PADWALK_KERNEL(kernels, takeRoots)),
	  cell_(cell)
{
}

void RootsStep::makeRow(const StepRow &row) const
{
	const bool greenIsEven = cell_.row(row.y).startsWithGreen;
	kernel_(row.in(0), row.out()[!greenIsEven], row.out()[greenIsEven], shape_.size.width);
}

GreenGuessesStep::GreenGuessesStep(const Size &size, const BayerCell &cell, KernelSet kernels)
	: Step({ pairsOf(size), 2 }, { .time = 20, .rows = 5, .columns = 1, .forwards = true }),
	  kernel_(PADWALK_KERNEL(kernels, guessGreens)), cell_(cell)
{
}

void GreenGuessesStep::makeRow(const StepRow &row) const
{
	kernel_(row, cell_.row(row.y).startsWithGreen ? 1 : -1, shape_.size.width);
	forwardRoots(row, 0, 2);
}

GreenChoiceStep::GreenChoiceStep(const Size &size, KernelSet kernels)
	: Step({ pairsOf(size), 1 }, { .time = 26, .rows = 5, .columns = 1, .forwards = true }),
	  kernel_(PADWALK_KERNEL(kernels, chooseGreens))
{
}

void GreenChoiceStep::makeRow(const StepRow &row) const
{
	kernel_(row, shape_.size.width);
	forwardRoots(row, 2, 1);
}

RedAndBlueStep::RedAndBlueStep(const Size &size, const BayerCell &cell, KernelSet kernels)
	: Step({ size, 3 }, { .time = 18, .rows = 3, .columns = 1 }), kernel_(PADWALK_KERNEL(kernels, fillColours)),
	  cell_(cell)
{
}

} /* namespace libcamera::padwalk */

#endif
