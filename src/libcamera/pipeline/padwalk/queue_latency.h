/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How long a driver keeps a client's only buffer
 */

#pragma once

#include <chrono>
#include <utility>

#include "frame.h"

namespace libcamera::padwalk {

/*
 * Notices a client with one request in flight that gets fewer than every third frame, as
 * the driver has given the frames before to buffers of its own. Copying would serve it better.
 */
class QueueLatency
{
public:
	/* The request is \a alone if no other is in flight. */
	void requestQueued(bool alone)
	{
		queuedAt_ = std::chrono::steady_clock::now().time_since_epoch();
		slowInARow_ = alone ? slowInARow_ : 0;
		alone_ = alone;
	}

	/* For each frame that has a request. True once, when enough of them have been slow. */
	bool isTooLong(const Frame &frame)
	{
		const std::chrono::nanoseconds time(frame.timestamp);
		const auto period = (time - std::exchange(lastTime_, time)) /
				    (frame.number - std::exchange(lastNumber_, frame.number));

		/* A request also waits for its controls, and for the frame that is due. */
		const FrameRequest &request = frame.request;
		const bool waitsForDriver =
			alone_ && anyBuffer(request.direct) && request.controls.exposure.empty() && !request.duration;

		slowInARow_ = waitsForDriver && period.count() > 0 && time - queuedAt_ > kMostPeriods * period
				      ? slowInARow_ + 1
				      : 0;
		return slowInARow_ == kSlowRequests;
	}

private:
	static constexpr double kMostPeriods = 3.25;
	static constexpr unsigned int kSlowRequests = 3;

	std::chrono::nanoseconds queuedAt_{};
	bool alone_ = false;
	std::chrono::nanoseconds lastTime_{};
	FrameNumber lastNumber_ = -1;
	unsigned int slowInARow_ = 0;
};

} /* namespace libcamera::padwalk */
