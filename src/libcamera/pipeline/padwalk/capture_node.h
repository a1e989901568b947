/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Streaming from one video node
 */

#pragma once

#include <chrono>
#include <memory>
#include <vector>

#include <libcamera/base/signal.h>

#include <libcamera/framebuffer.h>

#include "padwalk/base/formats.h"
#include "padwalk/compat/timer.h"
#include "padwalk/kernel/handles.h"

#include "frame_buffers.h"

namespace libcamera {

class V4L2VideoDevice;

namespace padwalk {

/* Streams from one video node, and notices when it stands still. */
class CaptureNode
{
public:
	/* The \a spareCount buffers capture frames that are only converted. They are fewer if memory is short. */
	CaptureNode(Handles &handles, unsigned int entity, const NodeFormat &format, unsigned int spareCount);
	~CaptureNode();

	Result<FrameBuffers> exportBuffers(unsigned int count);

	Status start();
	/* Lets go of every queued buffer. */
	void stop();
	/* A hint for telling a slow source from a stalled one. */
	void setFrameDuration(std::chrono::microseconds duration);

	bool hasRoom() const { return queued_.size() < slots_; }
	/* In the order in which they will be filled. */
	const std::vector<FrameBuffer *> &queued() const { return queued_; }
	/* The driver has been seen to hold a buffer back until it has the next. */
	bool needsFeeding() const { return needsFeeding_; }

	/* Refuses a buffer whose planes are not where the node would write them. */
	Status queue(FrameBuffer *buffer);
	/* Queues a buffer of its own, for a frame that nobody wants. */
	Status queueScratch() { return queue(own_.back().get()); }

	bool hasSpare() const { return !free_.empty(); }
	Status queueSpare();
	bool isSpare(const FrameBuffer *buffer) const;
	/* For one that has been captured. */
	void returnSpare(FrameBuffer *buffer) { free_.push_back(buffer); }

	/* Also for the node's own buffers, but not for those that stop() cancels. */
	Signal<FrameBuffer *> captured;
	/* No frame has come for some seconds. */
	Signal<> silent;
	/* No frame will come any more. */
	Signal<Error> failed;

private:
	using Clock = std::chrono::steady_clock;

	Status open();
	Result<FrameBuffers> allocate(unsigned int count);
	Status importBuffers();
	Status streamOn();
	Status checkOffsets(const FrameBuffer &buffer) const;
	void bufferReady(FrameBuffer *buffer);
	void watch();
	bool hasFailed() const;
	bool isFed() const;
	bool topUp();

	Handles &handles_;
	const unsigned int index_;
	const Entity &entity_;
	const NodeFormat format_;
	unsigned int spareCount_;
	const std::vector<unsigned int> planeSizes_;

	SharedFD fd_;
	std::unique_ptr<V4L2VideoDevice> video_;
	unsigned int slots_ = 0;
	std::vector<FrameBuffer *> queued_;

	/* The spare buffers, followed by a scratch buffer for queueScratch(). */
	FrameBuffers own_;
	std::vector<FrameBuffer *> free_;

	compat::Timer watchdog_;
	std::chrono::microseconds nominalPeriod_{};
	std::chrono::microseconds shortestPeriod_{};
	uint64_t lastTimestamp_ = 0;
	bool progressed_ = false;
	Clock::time_point lastProgress_;
	bool silenceReported_ = false;
	bool needsFeeding_ = false;
};

} /* namespace padwalk */

} /* namespace libcamera */
