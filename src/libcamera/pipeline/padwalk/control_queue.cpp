/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Applies the requests' controls to the source, ahead of their frames
 */

#include "control_queue.h"

#include <algorithm>
#include <utility>

#include "padwalk/compat/handler.h"

namespace libcamera::padwalk {

namespace {

constexpr FrameNumber kMostLateness = 2;

} /* namespace */

void ControlQueue::start(const RoutedControls &controls)
{
	source_.apply(handles_, controls.source);
	algorithms_.start(controls);

	lastGiven_ = controls.exposure;
	commit(controls.exposure);
	lastQueuedFor_ = lastArrived_ = 0;
	lateness_ = {};
}

void ControlQueue::dropRepeats(ControlList &exposure)
{
	const auto isRepeated = [&](const auto &entry) {
		const auto &[id, value] = entry;
		return id != controls::AfTrigger.id() && lastGiven_.contains(id) && lastGiven_.get(id) == value;
	};

	if (std::all_of(exposure.begin(), exposure.end(), isRepeated))
		exposure.clear();
	else
		lastGiven_ = exposure;
}

void ControlQueue::queueExposure(FrameNumber frame, const ControlList &controls)
{
	lastQueuedFor_ = frame;
	algorithms_.queueRequest(frame, controls);
}

void ControlQueue::report(Request *request) const
{
	source_.report(compat::metadata(request));
}

void ControlQueue::frameCaptured(const Frame &frame)
{
	if (std::exchange(lastArrived_, frame.sensor.controlsFor) == frame.sensor.controlsFor)
		return;

	const FrameNumber allowed = std::min(lateness_[0], lateness_[1]);
	lateness_ = { std::clamp<FrameNumber>(allowed + frame.number - lastArrived_, 0, kMostLateness), lateness_[0] };
}

ControlQueue::Fit ControlQueue::fit(const Frame &frame, FrameNumber queuedFor)
{
	if (frame.sensor.controlsFor > queuedFor)
		return Fit::TooLate;
	return frame.sensor.controlsFor < queuedFor || frame.sensor.partial ? Fit::TooEarly : Fit::Right;
}

void ControlQueue::undo(ControlList &exposure, const ControlList &later) const
{
	for (const auto &[id, value] : later) {
		if (!exposure.contains(id) && committed_.contains(id))
			exposure.set(id, committed_.get(id));
	}
}

} /* namespace libcamera::padwalk */
