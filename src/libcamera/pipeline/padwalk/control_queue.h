/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Applies the requests' controls to the source, ahead of their frames
 */

#pragma once

#include <array>

#include "frame_algorithms.h"

namespace libcamera::padwalk {

/* Hands each request's controls to the source and the algorithms, and knows how many frames they take. */
class ControlQueue
{
public:
	/* How a frame stands to the exposure controls of a request. */
	enum class Fit {
		TooEarly,
		Right,
		TooLate,
	};

	ControlQueue(Handles &handles, SourceControls &source, const SensorControl &sensor, FrameAlgorithms &algorithms)
		: handles_(handles), source_(source), sensor_(sensor), algorithms_(algorithms)
	{
	}

	/* Before the sensor starts. The \a controls apply to the first frame. */
	void start(const RoutedControls &controls);

	/* For each request as it is queued. Many clients repeat their controls, and no frame need wait for those. */
	void dropRepeats(ControlList &exposure);

	/* Frames from the latest that was captured to the first that new controls can reach. */
	FrameNumber lead() const { return 1 + sensor_.latency() + std::min(lateness_[0], lateness_[1]); }
	/* The frame for which exposure controls were last queued. */
	FrameNumber lastQueuedFor() const { return lastQueuedFor_; }

	/* In microseconds; unset unless the source goes by frame intervals. */
	std::optional<int64_t> frameInterval() const { return source_.frameInterval(); }

	void applyToSource(const ControlList &controls) { source_.apply(handles_, controls); }
	void queueExposure(FrameNumber frame, const ControlList &controls);
	/* Notes in a \a request whose controls have just been applied what the source now has. */
	void report(Request *request) const;

	void frameCaptured(const Frame &frame);
	static Fit fit(const Frame &frame, FrameNumber queuedFor);

	/* For each request as it gets its frame. */
	void commit(const ControlList &exposure) { overwrite(committed_, exposure, &controls::AfTrigger); }
	/* Adds to the next request's \a exposure controls what takes back those of a \a later one. */
	void undo(ControlList &exposure, const ControlList &later) const;

private:
	Handles &handles_;
	SourceControls &source_;
	const SensorControl &sensor_;
	FrameAlgorithms &algorithms_;

	ControlList lastGiven_{ controls::controls };
	ControlList committed_{ controls::controls };

	FrameNumber lastQueuedFor_ = 0;
	FrameNumber lastArrived_ = 0;
	/* The frames that the last two lists took beyond the sensor's delay, as a slow module or driver may add. */
	std::array<FrameNumber, 2> lateness_ = {};
};

} /* namespace libcamera::padwalk */
