/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Queues, processes and completes requests
 */

#pragma once

#include <array>
#include <list>

#include <libcamera/request.h>

#include "padwalk/plan/choice.h"

#include "configured_streams.h"
#include "duration_limits.h"
#include "frame_pacer.h"

namespace libcamera::padwalk {

/* Each request is one captured frame, whichever streams it has buffers for. */
class RequestFlow
{
public:
	RequestFlow(PipelineHandler *pipe, Handles &handles, ConfiguredStreams configured);
	~RequestFlow();

	ConfiguredStreams &configured() { return configured_; }

	/* In microseconds: the shortest frame that the source gives without being stopped. Zero if not known. */
	int64_t shortestDuration() const;

	/* The frames are numbered from \a firstSequence. */
	Status start(const ControlList &controls, uint32_t firstSequence);
	/* Returns the requests that are not complete, in order. They can be queued again. */
	std::vector<Request *> stop();
	void queue(Request *request);
	/* While it runs: controls that belong to no request. */
	void apply(const ControlList &controls);

	bool isIdle() const { return frames_.empty(); }
	uint32_t nextSequence() const { return firstSequence_ + (lastSequence_ ? *lastSequence_ + 1 : 0); }

	/* The last request has completed. */
	Signal<> idle;

private:
	struct Frame {
		Request *request;
		/* By node, until the node has completed them. */
		std::array<FrameBuffer *, kMaxStreams> captures = {};
		std::array<FrameBuffer *, ConversionStage::kMaxOutputs> outputs = {};
		/* What conversion reads: a client's buffer, or a spare one. */
		FrameBuffer *input = nullptr;
		bool spare = false;
		bool queued = false;
		bool controlsApplied = false;
		/* In microseconds, if frames are dropped to give it. */
		std::optional<int64_t> duration;
		Rectangle crop;
		std::shared_ptr<const ToneTable> tone;
		/* While a raw frame is in conversion. */
		std::unique_ptr<IspJob> isp;

		bool converts() const;
		bool capturing() const;
	};

	using Frames = std::list<Frame>;

	void pace(const ControlList &controls);
	unsigned int queueDepth() const;
	bool dropFrames();
	bool submit(Frame &frame);
	void applyControls();
	void advance();
	void captured(unsigned int node, FrameBuffer *buffer);
	bool captureAgain(Frames::iterator frame);
	void noteFrame(const FrameMetadata &result);
	void prepareRaw(Frame &frame, FrameBuffer *buffer);
	void processed(uint32_t sequence, int result);
	void deliverOutputs(Frame &frame, FrameMetadata::Status status);
	void completeBuffer(Frame &frame, FrameBuffer *buffer);
	void completeFrames();

	PipelineHandler *pipe_;
	Handles &handles_;
	ConfiguredStreams configured_;

	Frames frames_;
	std::vector<std::unique_ptr<IspJob>> idleJobs_;
	std::optional<uint32_t> lastSequence_;
	uint32_t firstSequence_ = 0;
	unsigned int damagedInARow_ = 0;
	bool running_ = false;

	FramePacer pacer_;
	/* The source's own, and the shortest frame that the client allows. */
	DurationLimits sourceLimits_;
	int64_t wantedDuration_ = 0;
};

} /* namespace libcamera::padwalk */
