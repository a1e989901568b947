/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Moves a lens for the IPA module, and knows where it was for each frame
 */

#include "lens_control.h"

#include <algorithm>

#include "sensor_timeline.h"

namespace libcamera::padwalk {

LensControl::LensControl(float position, Mover mover)
	: mover_(std::move(mover)), latest_{ position, position }, inEffect_(latest_)
{
}

void LensControl::start()
{
	inEffect_ = latest_;
	moves_.clear();
	frames_.clear();
}

void LensControl::move(float position, utils::time_point now)
{
	if (position == latest_.wanted)
		return;

	latest_ = { position, mover_(position).value_or(latest_.actual) };
	moves_.push_back({ now, latest_, 0 });
	if (moves_.size() > SensorTimeline::kFramesKept)
		moves_.pop_front();
}

/* A frame is exposed while the one before it is read, so it shows the moves made before that one ended. */
void LensControl::frameCaptured(FrameNumber number, utils::time_point timestamp, utils::time_point now)
{
	timestamp =
		SensorTimeline::plausible(timestamp, frames_.empty() ? utils::time_point() : frames_.back().time, now);

	if (!frames_.empty()) {
		const FrameNumber step = std::max<FrameNumber>(number - frames_.back().number, 1);
		const utils::time_point previousEnd = timestamp - (timestamp - frames_.back().time) / step;

		for (; !moves_.empty() && moves_.front().time <= previousEnd; moves_.pop_front())
			inEffect_ = moves_.front().position;
	}

	frames_.push_back({ timestamp, inEffect_, number });
	if (frames_.size() > SensorTimeline::kFramesKept)
		frames_.pop_front();
}

LensControl::Position LensControl::frame(FrameNumber number) const
{
	const auto found = std::find_if(frames_.rbegin(), frames_.rend(),
					[&](const Event &event) { return event.number == number; });
	return found != frames_.rend() ? found->position : inEffect_;
}

} /* namespace libcamera::padwalk */
