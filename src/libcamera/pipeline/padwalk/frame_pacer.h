/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Chooses the frames to drop when a source is faster than the client wants
 */

#pragma once

#include <array>
#include <stdint.h>

namespace libcamera::padwalk {

/*
 * Chooses the frames to drop when a source is faster than the client wants. A buffer is queued some
 * frames before it is filled, so this predicts when that will be from the last frame captured.
 * Durations are in microseconds.
 */
class FramePacer
{
public:
	/* The \a period of the source is zero if it is not known. */
	void setDurations(int64_t period, int64_t wanted);
	bool dropsFrames() const;
	int64_t wanted() const { return wanted_; }
	/* From one frame that is kept to the next, by their timestamps. Zero before the second. */
	int64_t frameTime() const;

	/* For every frame, kept or not. The timestamp is in nanoseconds. */
	void frameCaptured(uint64_t timestamp);

	/* Whether to keep the frame of a buffer that is queued behind \a queued others. */
	bool isDue(unsigned int queued) const;
	/* That frame is kept. */
	void keep(unsigned int queued);

private:
	int64_t timeOf(unsigned int queued) const { return elapsed_ + (queued + 1) * period_; }

	int64_t period_ = 0;
	int64_t wanted_ = 0;

	uint64_t lastTimestamp_ = 0;
	/* Between the latest frames. Some may have been lost, and not be counted. */
	std::array<int64_t, 4> gaps_ = {};
	/* These count from one period before the first frame. */
	int64_t elapsed_ = 0;
	int64_t lastDue_ = 0;
	bool hasKept_ = false;
};

} /* namespace libcamera::padwalk */
