/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Measures how many frames a control takes
 */

#include "delay_timer.h"

#include <algorithm>

#include "outcome.h"

namespace libcamera::padwalk {

namespace {

/* A write near the start of a frame may reach either, so one delay must lead the others by so many switches. */
constexpr unsigned int kClearLead = 4;
constexpr unsigned int kMostSwitches = 40;
constexpr unsigned int kMostSwitchFrames = 100;

/* The first frame to have changed lies in here, as frames may be dropped. */
struct ChangeBounds {
	void note(int64_t sequence, bool hasChanged)
	{
		if (!hasChanged && !last)
			first = sequence + 1;
		else if (hasChanged && !last)
			last = sequence;
	}

	std::optional<int64_t> first;
	std::optional<int64_t> last;
};

struct SwitchEnd {
	Bench::Setting asked;
	Bench::Setting had;
	double level;
};

Result<SwitchEnd> switchEndOf(const SteadyScene &scene, const Bench::Setting &setting)
{
	SwitchEnd end = { setting, setting };
	const Result<std::vector<RawFile>> frames = scene.photographer().take(end.had, 1);
	const Result<std::optional<double>> level = frames ? scene.levelOf(frames->front()) : frames.error();
	if (!level)
		return level.error();

	end.level = level->value_or(1.0);
	return end;
}

/* By how many frames the change was late, at least and at most. */
Result<std::optional<std::array<int64_t, 2>>> switchOnce(const SteadyScene &scene, const SwitchEnd &from,
							 const SwitchEnd &to)
{
	ChangeBounds seen, expected;

	for (unsigned int i = 0; i < kMostSwitchFrames && !(seen.last && expected.last); i++) {
		const Result<Bench::Shot> shot = scene.photographer().bench().next(to.asked);
		const Result<std::optional<double>> level = shot ? scene.levelOf(shot->file) : shot.error();
		if (!level)
			return level.error();

		seen.note(shot->sequence, (level->value_or(1.0) - from.level) / (to.level - from.level) > 0.5);
		expected.note(shot->sequence, shot->had == to.had);
	}

	if (!seen.first || !seen.last || !expected.first || !expected.last)
		return std::optional<std::array<int64_t, 2>>();
	return std::optional(std::array{ *seen.first - *expected.last, *seen.last - *expected.first });
}

} /* namespace */

Result<unsigned int> measureDelay(const SteadyScene &scene, const Bench::Setting &dimmer,
				  const Bench::Setting &brighter, unsigned int presumed)
{
	Result<SwitchEnd> to = switchEndOf(scene, brighter);
	Result<SwitchEnd> from = to ? switchEndOf(scene, dimmer) : to;
	if (!from)
		return from.error();
	if (to->level - from->level < 0.004)
		return refusal("the scene is too dark to show when a control acts. Use more light");

	/* By delay: the switches that allow it. */
	std::array<unsigned int, SensorDelays::kLongest + 1> votes = {};

	for (unsigned int i = 0; i < kMostSwitches; i++, std::swap(from, to)) {
		const auto lateness = switchOnce(scene, *from, *to);
		if (!lateness)
			return lateness.error();

		for (int64_t delay = 1; *lateness && delay <= SensorDelays::kLongest; delay++)
			votes[delay] += delay - presumed >= (**lateness)[0] && delay - presumed <= (**lateness)[1];

		std::array ranked = votes;
		std::ranges::sort(ranked, std::greater());
		if (ranked[0] >= ranked[1] + kClearLead)
			return std::ranges::max_element(votes) - votes.begin();
	}

	return refusal("the delays differ from one try to the next, or too many frames are dropped. Close other "
		       "programs, and keep the scene still");
}

} /* namespace libcamera::padwalk */
