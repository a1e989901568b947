/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Noise in brightness, over space and time
 */

#include "padwalk/isp/steps/denoise.h"

#define PADWALK_STEP_FILE "padwalk/isp/steps/denoise.cpp"
#include "padwalk/isp/steps/each_target.h"

#if PADWALK_HAS_VECTORS

HWY_BEFORE_NAMESPACE();

namespace libcamera::padwalk::HWY_NAMESPACE {

namespace {

/* Raw samples as signed ones, and back. */
template<typename Vector>
HWY_INLINE SignedV centred(Vector v)
{
	return asSigned(hn::Xor(asWords(v), hn::Set(kWords, 32768)));
}

struct Neighbourhood {
	HWY_INLINE Neighbourhood(const std::array<const uint16_t *, 3> &rows, size_t x,
				 const DenoiseStep::Filter &filter)
	{
		const V sample = load(rows[1] + x);
		const V level = hn::SaturatedSub(hn::Max(sample, load(rows[0] + x)), hn::Set(kWords, filter.black));
		reach = asSigned(hn::Min(noiseAt(level, filter.reach[0]), noiseAt(level, filter.reach[1])));

		const auto near = [&](const uint16_t *other) HWY_ATTR {
			const SignedV difference = asSigned(hn::Sub(load(other), sample));
			return hn::IfThenElseZero(hn::Lt(hn::Abs(difference), reach), difference);
		};
		const auto pair = [&](const uint16_t *a, const uint16_t *b)
					  HWY_ATTR { return hn::SaturatedAdd(near(a + x), near(b + x)); };

		const SignedV sides = hn::SaturatedAdd(pair(rows[1] - 2, rows[1] + 2), pair(rows[0], rows[2]));
		const SignedV corners =
			hn::SaturatedAdd(pair(rows[0] - 2, rows[2] + 2), pair(rows[0] + 2, rows[2] - 2));

		move = hn::MulFixedPoint15(hn::SaturatedAdd(sides, corners), hn::Set(kSigned, 32768 / 9));
		smooth = hn::SaturatedAdd(centred(sample), move);
	}

	SignedV reach;
	SignedV move;
	SignedV smooth;
};

void filterInSpace(const StepRow &row, DenoiseStep::Filter filter, uint16_t *out, size_t width)
{
	const std::array rows = { row.in(0), row.in(2), row.in(4) };

	for (size_t x = 0; x < width; x += kLanes)
		store(centred(Neighbourhood(rows, x, filter).smooth), out + x);
}

void filterInTime(const StepRow &row, DenoiseStep::Filter filter, const uint16_t *last, uint16_t *out, size_t width)
{
	const std::array rows = { row.in(0), row.in(2), row.in(4) };
	const auto [changes, pulls, reaches] = row.scratch;
	const SignedV memory = hn::Set(kSigned, filter.memory);
	const SignedV undone = hn::Set(kSigned, filter.memory / 8);

	for (size_t x = 0; x < width; x += kLanes) {
		const Neighbourhood here(rows, x, filter);
		const SignedV change = hn::SaturatedSub(centred(load(last + x)), here.smooth);

		store(here.smooth, out + x);
		store(hn::ShiftRight<2>(change), changes + x);
		store(hn::SaturatedSub(hn::MulFixedPoint15(change, memory), hn::MulFixedPoint15(here.move, undone)),
		      pulls + x);
		store(here.reach, reaches + x);
	}

	std::fill_n(changes - 2, 2, changes[0]);
	std::fill_n(changes + width, 2, changes[width - 1]);

	for (size_t x = 0; x < width; x += kLanes) {
		const uint16_t *change = changes + x;
		const SignedV own =
			hn::Add(hn::Add(loadSigned(change - 2), loadSigned(change + 2)), loadSigned(change));
		const SignedV other = hn::Add(loadSigned(change - 1), loadSigned(change + 1));
		const V motion = asWords(hn::Add(hn::Abs(own), hn::Abs(other)));

		const V calm = hn::SaturatedSub(load(reaches + x), hn::SaturatedAdd(hn::SaturatedAdd(motion, motion),
										    hn::ShiftRight<2>(motion)));
		const SignedV room = asSigned(hn::ShiftLeft<2>(hn::Min(calm, hn::Set(kWords, 8191))));
		store(centred(hn::SaturatedAdd(loadSigned(out + x), within(loadSigned(pulls + x), room))), out + x);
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

struct Neighbourhood {
	/* Differences wrap around. One that seems small thereby does no more harm than noise. */
	Neighbourhood(const StepRow &row, size_t x, const DenoiseStep::Filter &filter)
	{
		const int sample = row.in(2)[x];
		/* A sample that noise has darkened must still reach its neighbours. */
		const int level = excess(std::max<int>(sample, row.in(0)[x]), filter.black);
		reach = std::min(noiseAt(level, filter.reach[0]), noiseAt(level, filter.reach[1]));

		const auto near = [&](int dx, int dy) {
			const int difference = asSigned((row.in(2 + dy) + x)[dx] - sample);
			return asSigned(std::abs(difference)) < reach ? difference : 0;
		};
		const auto pair = [&](int dx, int dy) { return saturated(near(dx, dy) + near(-dx, -dy)); };

		move = mulFixed(saturated(saturated(pair(2, 0) + pair(0, 2)) + saturated(pair(2, 2) + pair(2, -2))),
				32768 / 9);
		smooth = saturatedWord(sample + move);
	}

	int reach;
	int move;
	int smooth;
};

void filterInSpace(const StepRow &row, DenoiseStep::Filter filter, uint16_t *out, size_t width)
{
	for (size_t x = 0; x < width; x++)
		out[x] = Neighbourhood(row, x, filter).smooth;
}

void filterInTime(const StepRow &row, DenoiseStep::Filter filter, const uint16_t *last, uint16_t *out, size_t width)
{
	const auto [changes, pulls, reaches] = row.scratch;

	for (size_t x = 0; x < width; x++) {
		const Neighbourhood here(row, x, filter);
		const int change = saturated(last[x] - here.smooth);

		out[x] = here.smooth;
		changes[x] = change >> 2;
		pulls[x] = saturated(mulFixed(change, filter.memory) - mulFixed(here.move, filter.memory / 8));
		reaches[x] = here.reach;
	}

	std::fill_n(changes - 2, 2, changes[0]);
	std::fill_n(changes + width, 2, changes[width - 1]);

	/* Each colour by itself, as one may rise where the other falls. */
	for (size_t x = 0; x < width; x++) {
		const auto change = [at = changes + x](int dx) { return asSigned(at[dx]); };
		const int motion = std::abs(change(-2) + change(0) + change(2)) + std::abs(change(-1) + change(1));

		out[x] =
			saturatedWord(out[x] + within(asSigned(pulls[x]),
						      4 * std::min(excess(reaches[x], 2 * motion + motion / 4), 8191)));
	}
}

} /* namespace */

} /* namespace plain */

DenoiseStep::DenoiseStep(const Size &size, KernelSet kernels)
	: Step({ size, 1, true }, { .time = 75, .rows = 5, .columns = 2 }),
	  inSpace_(PADWALK_KERNEL(kernels, filterInSpace)), inTime_(PADWALK_KERNEL(kernels, filterInTime)),
	  history_(2 * size.height * RowMemory::pitch(size.width))
{
}

uint16_t *DenoiseStep::history(unsigned int frame, unsigned int y) const
{
	return history_.data() + (frame * shape_.size.height + y) * RowMemory::pitch(shape_.size.width);
}

bool DenoiseStep::prepare(const IspParams &params)
{
	/* In standard deviations. */
	constexpr float kReach = 3.0f;

	const IspParams::Denoise &wanted = params.denoise;
	const float times = kReach * bounded(wanted.strength, 0.0f, 1.0f);

	needs_.keepsHistory = wanted.memory > 0.0f;
	nextExposure_ = wanted.exposure;

	/* Until there are enough of them, all frames count alike. */
	const float memory = std::abs(nextExposure_ - exposure_) <= 0.012f * exposure_
				     ? bounded(wanted.memory, 0.0f, frames_ / (frames_ + 1.0f))
				     : 0.0f;
	filter_ = { static_cast<uint16_t>(bounded(params.blackLevels[1], 0.0f, IspParams::kHighestBlack) * 65536),
		    { NoiseLine::tangent(params, 0.02f, times), NoiseLine::tangent(params, 0.3f, times) },
		    static_cast<int16_t>(memory * 32768) };
	return params.level >= IspLevel::Best && times > 0.0f;
}

void DenoiseStep::advance(bool without)
{
	constexpr unsigned int kMostFrames = 16;

	frames_ = without || !needs_.keepsHistory ? 0 : filter_.memory ? std::min(frames_ + 1, kMostFrames) : 1;
	exposure_ = nextExposure_;
	current_ = !current_;
}

void DenoiseStep::makeRow(const StepRow &row) const
{
	if (needs_.keepsHistory && row.isOwn)
		row.out()[0] = history(current_, row.y);

	if (filter_.memory)
		inTime_(row, filter_, history(!current_, row.y), row.out()[0], shape_.size.width);
	else
		inSpace_(row, filter_, row.out()[0], shape_.size.width);
}

} /* namespace libcamera::padwalk */

#endif
