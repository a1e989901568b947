/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Takes each frame from its capture to the completion of its request
 */

#pragma once

#include <deque>
#include <optional>

#include <libcamera/request.h>

#include "configured_streams.h"
#include "control_queue.h"
#include "frame_scheduler.h"
#include "queue_latency.h"

namespace libcamera::padwalk {

/*
 * Passes each frame that the scheduler has given a request to the
 * algorithms and the processor, and completes the request.
 */
class RequestFlow
{
public:
	RequestFlow(PipelineHandler *pipe, Handles &handles, ConfiguredStreams configured);
	~RequestFlow();

	ConfiguredStreams &configured() { return configured_; }

	/* In microseconds: the shortest frame that the source gives without being stopped. Zero if not known. */
	int64_t shortestDuration() const;

	/* The buffers' sequence numbers count from \a firstSequence. */
	Status start(const ControlList &controls, uint32_t firstSequence);
	/* Returns the requests that are not complete, in order. They can be queued again. */
	std::vector<Request *> stop();

	void queue(Request *request);
	/* While it runs: controls that belong to no request. Those that need a frame go with the next. */
	void apply(const ControlList &controls);

	bool isIdle() const { return frames_.empty() && (!scheduler_ || scheduler_->isEmpty()); }
	uint32_t nextSequence() const
	{
		return firstSequence_ + static_cast<uint32_t>(configured_.receiver->latest() + 1);
	}

	/* The last request has completed. */
	Signal<> idle;
	/* The client would get more frames if they were copied. The slot must leave the flow running. */
	Signal<> starved;

private:
	void captured(const Receiver::Capture &capture);
	void updateFrameDuration();

	void advance();
	bool step();
	void prepare(Frame &frame);
	void process(Frame &frame);
	void processed(int result);
	void finish(Frame &frame);
	void complete(const Frame &frame);

	PipelineHandler *pipe_;
	Handles &handles_;
	ConfiguredStreams configured_;
	ControlQueue controls_;
	DurationLimits sourceLimits_;

	/* Set while it runs. */
	std::optional<FrameScheduler> scheduler_;
	/* Those that have a request, in rising order. At most the last is still to be processed. */
	std::deque<std::unique_ptr<Frame>> frames_;
	QueueLatency latency_;
	ControlList unowned_{ controls::controls };

	uint32_t firstSequence_ = 0;
	/* A client may stop the camera, and even start it again, from within a completion. */
	unsigned int stops_ = 0;
	bool advancing_ = false;
	bool scheduleIsDue_ = false;
};

} /* namespace libcamera::padwalk */
