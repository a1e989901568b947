/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Writes a sensor's delayed controls, and knows which frame got which values
 */

#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <stdint.h>
#include <vector>

#include <linux/v4l2-controls.h>

#include <libcamera/base/utils.h>

#include "padwalk/sensor/sensor_frame.h"

namespace libcamera::padwalk {

/*
 * Writes exposure, gain and blanking so that they reach one frame together.
 * libcamera's DelayedControls needs a frame start event and one push for each
 * frame, and loses values when frames are dropped. Most receivers have no such
 * event, so this class places each write between frames by its time.
 */
class SensorTimeline
{
public:
	/* In the order of writing: the blanking sets the limit of the exposure. */
	static constexpr uint32_t kControls[] = { V4L2_CID_VBLANK, V4L2_CID_EXPOSURE, V4L2_CID_EXPOSURE_ABSOLUTE,
						  V4L2_CID_ANALOGUE_GAIN, V4L2_CID_GAIN };

	/* As many as a video node can have buffers. */
	static constexpr size_t kFramesKept = 32;

	/* Returns the value that the driver chose. */
	using Writer = std::function<std::optional<int32_t>(uint32_t id, int32_t value)>;

	/* A value written during frame n is used for frame n + delay. */
	struct Delays {
		unsigned int exposure = 2;
		unsigned int gain = 1;
		unsigned int vblank = 2;
		/* How many frames later a value may act, if the delays above are guesses. */
		unsigned int uncertainty = 1;
	};

	/* The \a timestamp of the frame after that of \a previous, or \a now if it cannot be right. */
	static utils::time_point plausible(utils::time_point timestamp, utils::time_point previous,
					   utils::time_point now);

	SensorTimeline(const Delays &delays, Writer writer);

	/* Frames from set() to the one that has the new values. */
	unsigned int latency() const;

	/*
	 * What the sensor has without being told; nothing for a value that it
	 * chooses itself. While streaming, one that is known already stays.
	 */
	void assume(uint32_t id, std::optional<int32_t> value);

	void start();
	/* Drops what has not been written. */
	void stop();

	/* Writes what has changed, such that it all reaches the same frame. At once, unless streaming. */
	void set(const SensorValues &values, utils::time_point now);

	/* The controls that were queued for that \a frame have been set(). SensorFrame tells when they arrive. */
	void mark(FrameNumber frame, utils::time_point now);

	/* Counts the calls of set() that changed something. */
	uint64_t changes() const { return changes_; }
	/* The largest value that the control has, or is about to get. */
	std::optional<int32_t> largest(uint32_t id) const;

	void frameStarted(FrameNumber number, utils::time_point now);
	/* A \a timestamp that cannot be right is replaced by \a now. */
	void frameCaptured(FrameNumber number, utils::time_point timestamp, utils::time_point now);

	/* One of the last frames captured, or else the very last. */
	SensorFrame frame(FrameNumber number) const;

private:
	/* A mark travels as a control of this id, which is never written. */
	static constexpr uint32_t kMarkId = 0;

	struct Staged {
		uint32_t id;
		int32_t value;
		unsigned int framesToWait;
		utils::time_point since;
		/* The frame of the mark() that followed it, if any did. */
		FrameNumber mark = 0;
	};

	struct Written {
		uint32_t id;
		int32_t value;
		utils::time_point time;
		/* On the scale of frameCount_; set by the next capture. */
		std::optional<uint64_t> firstFrame;
		FrameNumber mark = 0;
	};

	struct Captured {
		FrameNumber number;
		utils::time_point timestamp;
		SensorFrame sensor;
		/* The value of changes_, if nothing was under way. */
		std::optional<uint64_t> settledAt;
	};

	unsigned int delay(uint32_t id) const;
	unsigned int lead(uint32_t id) const;

	void passFrameBoundary(utils::time_point when, utils::time_point now);
	void stageHeld(utils::time_point now);
	void writeDue(utils::time_point now);
	void takeEffect(const Written &write);
	void placeWrites(uint32_t step, utils::time_point timestamp);

	Delays delays_;
	Writer writer_;

	SensorValues wanted_;
	SensorValues inEffect_;
	uint64_t changes_ = 0;
	std::vector<Staged> staged_;
	std::vector<Written> written_;

	bool streaming_ = false;
	/* No frame is known to be under way, so nobody could tell which one a write would reach. */
	bool holding_ = false;
	SensorValues held_;
	FrameNumber heldMark_ = 0;
	FrameNumber lastMark_ = 0;
	FrameNumber arrivedMark_ = 0;

	std::optional<FrameNumber> lastStarted_;
	uint64_t frameCount_ = 0;
	uint64_t trustedFrom_ = 0;
	std::deque<Captured> captured_;
};

} /* namespace libcamera::padwalk */
