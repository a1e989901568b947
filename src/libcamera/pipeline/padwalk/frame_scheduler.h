/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Decides which frame each request gets
 */

#pragma once

#include <list>
#include <map>
#include <memory>

#include "control_queue.h"
#include "frame.h"
#include "frame_pacer.h"
#include "processor_load.h"
#include "receiver.h"

namespace libcamera::padwalk {

/*
 * Gives each request one frame, which is in all its buffers and has its exposure controls.
 *
 * Buffers that the hardware writes, and controls, must go out some frames ahead, by a
 * prediction. If a dropped frame proves that wrong, the requests are scheduled again.
 * Other requests take a frame from the spare buffers when the processor is ready for it.
 */
class FrameScheduler
{
public:
	/*
	 * Frames are dropped to give durations beyond the source's \a longest, in
	 * microseconds. No request gets one before the \a first.
	 */
	FrameScheduler(Receiver &receiver, ControlQueue &controls, int64_t longest,
		       const std::optional<DurationLimits> &durations, FrameNumber first);

	void queue(FrameRequest request);
	/* The requests that have no frame, in order. */
	std::vector<Request *> requests() const;
	bool isEmpty() const { return pending_.empty(); }

	/* For each new frame, and then for each of its buffers. */
	void frameCaptured(std::unique_ptr<Frame> frame);
	void bufferReady(const Receiver::Capture &capture);

	/* After any change: applies the controls and queues the buffers that are due. */
	void schedule();

	/* The first request, in the record of its frame. Null if it has none yet. */
	std::unique_ptr<Frame> take();
	/* A request that cannot be served, or null. */
	Request *takeFailed();

	ProcessorLoad &load() { return load_; }
	std::chrono::microseconds frameTime() const { return std::chrono::microseconds(pacer_.frameTime()); }

private:
	/* A request that has no frame yet. */
	struct Pending {
		bool isDirect() const { return anyBuffer(request.direct); }

		FrameRequest request;
		/* The first frame that the client's frame duration allows. */
		std::optional<FrameNumber> notBefore;
		bool sourceIsSet = false;
		bool reported = false;
		/* The frame for which its exposure controls, or the last before it, were queued. */
		std::optional<FrameNumber> controlsFor;

		/*
		 * Its direct buffers have been queued. By node: those that have not come
		 * back, and the frames of the others.
		 */
		bool queued = false;
		std::array<FrameBuffer *, kMaxStreams> atNode = {};
		std::array<std::optional<FrameNumber>, kMaxStreams> captured;
		/* They must be queued again once they are back. */
		bool stale = false;

		unsigned int attempts = 0;
		bool failed = false;
		/* Of the frames that wait, the one that it would take. */
		Frame *match = nullptr;
	};

	void scheduleRequests();
	bool scheduleRequest(Pending &pending, FrameNumber &frame, bool mayApply);
	bool pace(Pending &pending, FrameNumber frame);
	void applyExposure(Pending &pending, FrameNumber frame);
	bool queueBuffers(Pending &pending, FrameNumber frame);
	bool check(Pending &pending, const Status &status);
	void feed();

	FrameNumber frameOf(const Pending &pending) const;
	ControlQueue::Fit fit(const Pending &pending, const Frame &frame) const;
	void matchFrames();
	Frame *matchDirect(const Pending &pending) const;
	bool hasMissedItsFrame(const Pending &first) const;
	void scheduleAgain();

	Receiver &receiver_;
	ControlQueue &controls_;
	const FrameNumber firstGood_;
	std::list<Pending> pending_;

	/* Those that a request may still get. */
	std::map<FrameNumber, std::unique_ptr<Frame>> frames_;
	FrameNumber lastTaken_ = -1;
	/* Of the latest frame: the controls that it had, and whether it went into a client's buffer. */
	FrameNumber latestControls_ = 0;
	bool latestIsDirect_ = false;
	/* The client's last request had processed streams alone. */
	bool streamsIntoSpares_ = false;
	unsigned int damagedInARow_ = 0;

	FramePacer pacer_;
	const int64_t longestDuration_;
	int64_t wantedDuration_;
	ProcessorLoad load_;
};

} /* namespace libcamera::padwalk */
