/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Streaming from one video node
 */

#pragma once

#include <chrono>
#include <memory>
#include <vector>

#include <libcamera/base/signal.h>
#include <libcamera/base/timer.h>

#include <libcamera/framebuffer.h>

#include "padwalk/base/formats.h"
#include "padwalk/kernel/handles.h"

#include "frame_buffers.h"

namespace libcamera {

class V4L2VideoDevice;

namespace padwalk {

class CaptureNode
{
public:
	/* The \a spareCount buffers capture frames that are only converted. They are fewer if memory is short. */
	CaptureNode(Handles &handles, unsigned int entity, const NodeFormat &format, unsigned int spareCount);
	~CaptureNode();

	Result<FrameBuffers> exportBuffers(unsigned int count);

	Status start();
	/* Every queued buffer comes back, cancelled. */
	void stop();
	/* A hint for telling a slow source from a stalled one. */
	void setFrameDuration(std::chrono::microseconds duration) { nominalPeriod_ = duration; }

	/* Null while all are in use. */
	FrameBuffer *takeSpare();
	void returnSpare(FrameBuffer *buffer) { free_.push_back(buffer); }

	bool hasRoom() const { return queued_.size() < slots_; }
	unsigned int queuedCount() const { return queued_.size(); }
	/* Refuses a buffer whose planes are not where the node would write them. */
	Status queue(FrameBuffer *buffer);

	/* Whether it has as many buffers as any driver needs to go on. */
	bool isFed() const;
	/* Queues a buffer of its own, for a frame that nobody wants. */
	Status dropFrame() { return queue(own_.back().get()); }

	/* Also for buffers that the node queued by itself. */
	Signal<FrameBuffer *> captured;
	/* No frame has come for some seconds. */
	Signal<> silent;
	/* No frame will come any more. */
	Signal<Error> failed;

private:
	using Clock = std::chrono::steady_clock;

	Status open();
	Status importBuffers();
	Status streamOn();
	Status checkOffsets(const FrameBuffer &buffer) const;
	void bufferReady(FrameBuffer *buffer);
	void watch();
	bool hasFailed() const;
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

	/* The spare buffers, followed by a scratch buffer for dropFrame(). */
	FrameBuffers own_;
	std::vector<FrameBuffer *> free_;

	Timer watchdog_;
	std::chrono::microseconds nominalPeriod_{};
	std::chrono::microseconds shortestPeriod_{};
	uint64_t lastTimestamp_ = 0;
	bool progressed_ = false;
	Clock::time_point lastProgress_;
	bool silenceReported_ = false;
};

} /* namespace padwalk */

} /* namespace libcamera */
