/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Chooses the ISP's level by the time that there is
 */

#include "padwalk/isp/level_governor.h"

#include <utility>

#include "padwalk/base/log.h"

namespace libcamera::padwalk {

namespace {

/* Shares of a frame's time. The gap between the first two keeps the picture steady. */
constexpr double kShareToRise = 0.45;
constexpr double kShareToStay = 0.6;
constexpr double kLateShare = 0.9;

constexpr unsigned int kLongestWait = 1000;

} /* namespace */

IspLevel LevelGovernor::choose(const Work &work, Seconds frameTime)
{
	const double last = paces_[(frames_ + paces_.size() - 1) % paces_.size()];
	std::array sorted = paces_;
	std::ranges::sort(sorted);
	const double pace = wasLate_ || frames_ < paces_.size() ? last : sorted[1];

	IspLevel level = IspLevel::Fast;
	for (IspLevel better : { IspLevel::Fine, IspLevel::Best }) {
		const double share = better <= level_ ? kShareToStay : wait_ ? 0.0 : kShareToRise;
		if (frames_ && pace * work[static_cast<size_t>(better)] < share * frameTime.count())
			level = better;
	}

	/* A load that comes and goes is to change the picture less and less often. */
	wait_ -= wait_ != 0;
	if (++framesAtLevel_ > kLongestWait)
		nextWait_ = kShortestWait;
	if (level < level_)
		wait_ = std::exchange(nextWait_, std::min(2 * nextWait_, kLongestWait));

	work_ = work[static_cast<size_t>(level)];
	frameTime_ = frameTime;
	if (std::exchange(level_, level) != level) {
		framesAtLevel_ = 0;
		LOG(Padwalk, Debug) << "The ISP goes to its "
				    << std::array{ "fast", "fine", "best" }[static_cast<size_t>(level)]
				    << " level, for about " << 1e3 * pace * work_ << " of " << 1e3 * frameTime.count()
				    << " ms";
	}
	return level;
}

void LevelGovernor::measured(Seconds elapsed)
{
	paces_[frames_++ % paces_.size()] = elapsed.count() / work_;
	wasLate_ = elapsed > kLateShare * frameTime_;

	if (frames_ == 2 * paces_.size())
		frames_ = paces_.size();
}

} /* namespace libcamera::padwalk */
