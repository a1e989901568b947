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

#include "padwalk/sensor/sensor_facts.h"
#include "padwalk/sensor/sensor_frame.h"

#include "frame_starts.h"

namespace libcamera::padwalk {

/*
 * Writes exposure, gain and blanking so that they reach one frame together.
 * libcamera's DelayedControls needs a frame start event and one push for each
 * frame, and loses values when frames are dropped. Most receivers have no such
 * event, so this class places each write in a frame by its time. It writes
 * while rows are sent, as nobody knows when in the blanking a sensor takes its values.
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

	/* How the sensor sends a frame. Where that is not known, the blanking is taken to be nothing. */
	struct Readout {
		std::chrono::duration<double, std::micro> line{};
		unsigned int rows = 0;
	};

	/* The \a timestamp of the frame after that of \a previous, or \a now if it cannot be right. */
	static utils::time_point plausible(utils::time_point timestamp, utils::time_point previous,
					   utils::time_point now);

	SensorTimeline(const SensorDelays &delays, const Readout &readout, Writer writer);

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
	bool isStreaming() const { return streaming_; }

	/* Writes what has changed, such that it all reaches the same frame. At once, unless streaming. */
	void set(const SensorValues &values, utils::time_point now);

	/* The controls that were queued for that \a frame have been set(). SensorFrame tells when they arrive. */
	void mark(FrameNumber frame, utils::time_point now);

	/* Counts the calls of set() that changed something. */
	uint64_t changes() const { return changes_; }
	/* The largest value that the control has, or is about to get. */
	std::optional<int32_t> largest(uint32_t id) const;

	/* The time from a frame's first row to its last, and from there to the next frame. */
	utils::duration readout() const;
	utils::duration blanking() const;

	/* For an event of that \a time. */
	void frameStarted(FrameNumber number, utils::time_point time, utils::time_point now);
	/* The \a timestamp is of its end, unless it \a isStart. One that cannot be right is replaced by \a now. */
	void frameCaptured(FrameNumber number, utils::time_point timestamp, bool isStart, utils::time_point now);

	/* Where no event tells that the blanking is over: when poll() is to be called. */
	std::optional<utils::time_point> deadline() const;
	void poll(utils::time_point now);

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
		/* Set by a later capture. */
		std::optional<FrameNumber> firstFrame;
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

	void beginFrame(FrameNumber number, utils::time_point time, utils::time_point now);
	void stageHeld(utils::time_point now);
	void writeDue(utils::time_point now);
	void takeEffect(const Written &write);
	void placeWrites(FrameNumber captured);
	void recordFrame(FrameNumber number, utils::time_point timestamp);

	SensorDelays delays_;
	Readout readout_;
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

	FrameStarts starts_;
	bool hasEvents_ = false;
	/* The last frame that has started, and without events, when the next is due. */
	FrameNumber current_ = 0;
	std::optional<utils::time_point> nextStart_;
	FrameNumber trustedFrom_ = 0;
	std::deque<Captured> captured_;
};

} /* namespace libcamera::padwalk */
