/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Hot and dead pixels
 */

#include "padwalk/isp/steps/defects.h"

#define PADWALK_STEP_FILE "padwalk/isp/steps/defects.cpp"
#include "padwalk/isp/steps/each_target.h"

#if PADWALK_HAS_VECTORS

HWY_BEFORE_NAMESPACE();

namespace libcamera::padwalk::HWY_NAMESPACE {

namespace {

HWY_INLINE V corrected(const StepRow &row, size_t x, V low, V high, NoiseLine noise)
{
	const auto at = [&](int dx, int dy) HWY_ATTR { return load(row.in(2 + dy) + x + dx); };

	low = hn::Min(low, hn::Min(hn::Min(at(-2, -2), at(2, -2)), hn::Min(at(-2, 2), at(2, 2))));
	high = hn::Max(high, hn::Max(hn::Max(at(-2, -2), at(2, -2)), hn::Max(at(-2, 2), at(2, 2))));

	const V above = hn::SaturatedSub(at(0, 0), high);
	const V outside = hn::Or(above, hn::SaturatedSub(low, at(0, 0)));
	const auto isOutside = hn::Gt(outside, hn::Add(hn::ShiftRight<1>(hn::Sub(high, low)), noiseAt(high, noise)));
	if (hn::AllFalse(kWords, isOutside))
		return at(0, 0);

	const auto halfRise = [](V from, V to) HWY_ATTR {
		return asSigned(hn::Sub(hn::ShiftRight<1>(to), hn::ShiftRight<1>(from)));
	};
	const auto bend = [&](int dx, int dy) HWY_ATTR {
		return halfRise(average(at(dx - 2 * dy, dy - 2 * dx), at(dx + 2 * dy, dy + 2 * dx)), at(dx, dy));
	};
	const std::array most = { hn::Max(bend(-1, 0), bend(1, 0)), hn::Max(bend(0, -1), bend(0, 1)) };
	const std::array least = { hn::Min(bend(-1, 0), bend(1, 0)), hn::Min(bend(0, -1), bend(0, 1)) };

	const SignedV echo = hn::IfThenElse(hn::RebindMask(kSigned, hn::Eq(above, hn::Zero(kWords))),
					    hn::Neg(hn::Min(hn::Max(least[0], least[1]), hn::Min(most[0], most[1]))),
					    hn::Max(hn::Min(most[0], most[1]), hn::Max(least[0], least[1])));

	const auto along = [&](size_t i, V a, V b) HWY_ATTR {
		const SignedV common = hn::Min(hn::Max(least[i], hn::Zero(kSigned)), most[i]);
		const SignedV guess =
			hn::SaturatedAdd(asSigned(hn::Xor(average(a, b), hn::Set(kWords, 32768))), common);
		return std::array{ hn::Xor(asWords(guess), hn::Set(kWords, 32768)),
				   asWords(hn::Add(hn::Abs(halfRise(a, b)), hn::Abs(common))) };
	};
	const auto [down, doubtDown] = along(0, at(0, -2), at(0, 2));
	const auto [across, doubtAcross] = along(1, at(-2, 0), at(2, 0));

	const auto isAlone = hn::RebindMask(kWords, hn::Lt(echo, asSigned(hn::ShiftRight<4>(outside))));
	return hn::IfThenElse(hn::And(isOutside, isAlone), hn::IfThenElse(hn::Lt(doubtAcross, doubtDown), across, down),
			      at(0, 0));
}

/* Four neighbours clear nearly every vector. */
void correctDefects(const StepRow &row, NoiseLine noise, size_t width)
{
	const uint16_t *above = row.in(0), *middle = row.in(2), *below = row.in(4);
	uint16_t *out = row.out()[0];

	for (size_t x = 0; x < width; x += kLanes) {
		const V left = load(middle + x - 2), right = load(middle + x + 2);
		const V up = load(above + x), down = load(below + x);
		const V low = hn::Min(hn::Min(left, right), hn::Min(up, down));
		const V high = hn::Max(hn::Max(left, right), hn::Max(up, down));
		const V margin = hn::Add(hn::ShiftRight<1>(hn::Sub(high, low)), noiseAt(high, noise));

		V sample = load(middle + x);
		const V outside = hn::Or(hn::SaturatedSub(sample, high), hn::SaturatedSub(low, sample));
		if (HWY_UNLIKELY(!hn::AllTrue(kWords, hn::Eq(hn::Min(outside, margin), outside))))
			sample = corrected(row, x, low, high, noise);
		store(sample, out + x);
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

/* Its neighbours of the same colour are so far to the \a left and the \a right. */
int corrected(const StepRow &row, size_t x, NoiseLine noise, int left = -2, int right = 2)
{
	const auto at = [&](int dx, int dy) -> int {
		return (row.in(2 + dy) + x)[dx == -2 ? left : dx == 2 ? right : dx];
	};
	const auto [low, high] =
		std::minmax({ at(-2, -2), at(0, -2), at(2, -2), at(-2, 0), at(2, 0), at(-2, 2), at(0, 2), at(2, 2) });

	const int outside = excess(at(0, 0), high) + excess(low, at(0, 0));
	if (outside <= (high - low) / 2 + noiseAt(high, noise))
		return at(0, 0);

	/* Half of how far each of the four nearest samples is from its own two neighbours, sideways. */
	const auto bend = [&](int dx, int dy) {
		return at(dx, dy) / 2 - average(at(dx - 2 * dy, dy - 2 * dx), at(dx + 2 * dy, dy + 2 * dx)) / 2;
	};

	/* One of them may be a defect too. */
	std::array bends = { bend(-1, 0), bend(1, 0), bend(0, -1), bend(0, 1) };
	std::ranges::sort(bends);
	if ((at(0, 0) > high ? bends[2] : -bends[1]) >= outside / 16)
		return at(0, 0);

	/* The guess bends as both of the samples beside its line do. */
	const auto along = [&](int dx, int dy) {
		const int a = at(-2 * dx, -2 * dy), b = at(2 * dx, 2 * dy);
		const auto [least, most] = std::minmax({ bend(-dy, -dx), bend(dy, dx) });
		const int common = std::clamp(0, least, most);
		return std::pair(saturatedWord(average(a, b) + common), std::abs(b / 2 - a / 2) + std::abs(common));
	};
	const auto [across, doubtAcross] = along(1, 0);
	const auto [down, doubtDown] = along(0, 1);
	return doubtAcross < doubtDown ? across : down;
}

void correctDefects(const StepRow &row, NoiseLine noise, size_t width)
{
	for (size_t x = 0; x < width; x++)
		row.out()[0][x] = corrected(row, x, noise);
}

} /* namespace */

} /* namespace plain */

DefectsStep::DefectsStep(const Size &size, KernelSet kernels)
	: Step({ size, 1, true }, { .time = 20, .rows = 5, .columns = 2 }),
	  kernel_(PADWALK_KERNEL(kernels, correctDefects))
{
}

bool DefectsStep::prepare(const IspParams &params)
{
	noise_ = NoiseLine::tangent(params, 0.1f, 2.0f);
	return params.level >= IspLevel::Fine && params.correctDefects;
}

/* In the second row or column from a border, the mirror would make a sample its own neighbour. */
void DefectsStep::makeRow(const StepRow &row) const
{
	StepRow apart = row;
	if (row.inputs[0] == row.inputs[2])
		apart.inputs[0] = row.inputs[4];
	if (row.inputs[4] == row.inputs[2])
		apart.inputs[4] = row.inputs[0];

	const size_t width = shape_.size.width;
	kernel_(apart, noise_, width);
	row.out()[0][1] = plain::corrected(apart, 1, noise_, 2, 2);
	row.out()[0][width - 2] = plain::corrected(apart, width - 2, noise_, -2, -2);
}

} /* namespace libcamera::padwalk */

#endif
