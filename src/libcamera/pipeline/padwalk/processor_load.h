/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Whether the processor keeps up with the sensor
 */

#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "padwalk/sensor/sensor_frame.h"

namespace libcamera::padwalk {

/* Tells a brief delay of the processor from a lasting overload, by the frames that arrive during each job. */
class ProcessorLoad
{
public:
	void frameCaptured(FrameNumber frame)
	{
		latest_ = frame;
		if (began_ && latest_ - *began_ > kLongestDelay) {
			slowJobs_ = kLasting;
			span_ = std::max(span_, latest_ - *began_);
		}
	}

	void jobBegins() { began_ = latest_; }

	void jobEnds()
	{
		span_ = latest_ - std::exchange(began_, std::nullopt).value_or(latest_);
		if (!span_)
			slowJobs_ = 0;
		else if (span_ > 1)
			slowJobs_ = std::min(slowJobs_ + 1, kLasting);
	}

	bool isOverloaded() const { return slowJobs_ == kLasting; }
	/* The frames from one that it can take to the next. */
	FrameNumber stride() const { return isOverloaded() ? span_ : 1; }
	/* The first frame that is worth waiting for. */
	FrameNumber freeAt() const { return isOverloaded() && began_ ? *began_ + span_ : 0; }

private:
	/* More frames than this cannot wait, so some are lost in any case. */
	static constexpr FrameNumber kLongestDelay = 4;
	static constexpr unsigned int kLasting = 2;

	FrameNumber latest_ = -1;
	/* The latest frame when the present job began. */
	std::optional<FrameNumber> began_;
	FrameNumber span_ = 0;
	/* Those that took more than a frame, since the last that ended before the next frame came. */
	unsigned int slowJobs_ = 0;
};

} /* namespace libcamera::padwalk */
