/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Chooses the frames to drop when a source is faster than the client wants
 */

#include "frame_pacer.h"

#include <algorithm>

#include "duration_limits.h"

namespace libcamera::padwalk {

namespace {

/* A day. It keeps sums of durations from overflowing. */
constexpr int64_t kLongest = int64_t{ 24 } * 3600 * 1000000;

} /* namespace */

void FramePacer::setDurations(int64_t period, int64_t wanted)
{
	period_ = std::clamp<int64_t>(period, 0, kLongest);
	wanted_ = std::clamp<int64_t>(wanted, 0, kLongest);
}

bool FramePacer::dropsFrames() const
{
	return period_ && static_cast<double>(wanted_) > static_cast<double>(period_) * kDurationTolerance;
}

/* Webcams slow down in the dark, so this goes by the timestamps, where the driver gives any. */
void FramePacer::frameCaptured(uint64_t timestamp)
{
	const bool isLater = lastTimestamp_ && timestamp > lastTimestamp_;
	const int64_t gap =
		isLater ? static_cast<int64_t>(std::min<uint64_t>((timestamp - lastTimestamp_) / 1000, kLongest))
			: period_;

	if (isLater) {
		std::ranges::rotate(gaps_, gaps_.end() - 1);
		gaps_[0] = gap;
	}
	elapsed_ += gap;
	lastTimestamp_ = timestamp;
}

int64_t FramePacer::frameTime() const
{
	int64_t shortest = gaps_[0];
	for (int64_t gap : gaps_)
		shortest = gap ? std::min(shortest, gap) : shortest;
	return dropsFrames() ? wanted_ : shortest;
}

bool FramePacer::isDue(unsigned int queued) const
{
	return !dropsFrames() || !hasKept_ || timeOf(queued) + period_ / 2 >= lastDue_ + wanted_;
}

void FramePacer::keep(unsigned int queued)
{
	/* A little lateness is made up for, so that the mean rate is right; a pause is not. */
	const int64_t time = timeOf(queued);
	lastDue_ = dropsFrames() && hasKept_ ? std::max(lastDue_ + wanted_, time - 2 * period_) : time;
	hasKept_ = true;
}

} /* namespace libcamera::padwalk */
