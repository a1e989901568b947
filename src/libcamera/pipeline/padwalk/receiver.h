/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The video nodes of a configuration, as one source of numbered frames
 */

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "capture_node.h"
#include "frame_counter.h"
#include "frame_start_events.h"

namespace libcamera::padwalk {

/* Streams from all video nodes of a configuration, and knows which frame each queued buffer is going to get. */
class Receiver
{
public:
	struct Capture {
		unsigned int node;
		FrameBuffer *buffer;
		/* Unset if the frame came out of order, and is of no use. */
		std::optional<FrameNumber> frame;
		/* No other node has had that frame yet. */
		bool isFirst;
	};

	/* The node at the index \a input is the one that the processor reads, and the only one with spare buffers. */
	Receiver(std::vector<std::unique_ptr<CaptureNode>> nodes, unsigned int input,
		 std::unique_ptr<FrameStartEvents> events, bool stampsStart);

	const std::vector<std::unique_ptr<CaptureNode>> &nodes() const { return nodes_; }
	unsigned int inputIndex() const { return input_; }
	CaptureNode &input() const { return *nodes_[input_]; }

	/* Whether a buffer's timestamp is of the start of its frame. Most drivers stamp the end. */
	bool stampsStart() const { return stampsStart_; }

	/* With \a distinctPhases, the first frames and their events can show which it is. */
	Status start(bool distinctPhases);
	void stop();
	/* A hint, which is zero if nothing is known. */
	void setFrameDuration(std::chrono::microseconds duration);

	/* The last frame that any node has had, and the last that all have passed. Minus one before the first. */
	FrameNumber latest() const { return counter_.latest(); }
	FrameNumber latestOfAll() const;
	FrameNumber latest(unsigned int node) const { return counter_.latest(node); }

	/*
	 * These hold unless frames are dropped: for a buffer that is queued, for
	 * the next one, and for the next on every node.
	 */
	FrameNumber frameOf(unsigned int node, const FrameBuffer *buffer) const;
	FrameNumber nextFrame(unsigned int node) const
	{
		return counter_.latest(node) + 1 + static_cast<FrameNumber>(nodes_[node]->queued().size());
	}
	FrameNumber nextFrame() const;

	/* Several nodes stay in step only while none of them runs dry. */
	bool needsFeeding() const { return nodes_.size() > 1 || input().needsFeeding(); }

	/* Queues its own buffers, spare ones first, for the frames up to the \a last, as far as there is room. */
	Status feed(FrameNumber last);
	/* The same, but only as far as there are spare ones. */
	Status feedSpares(FrameNumber last);

	Signal<const Capture &> captured;
	/* With the timestamp. */
	Signal<FrameNumber, uint64_t> frameStarted;

private:
	void bufferReady(unsigned int node, FrameBuffer *buffer);
	void eventCame(const FrameSync &event);
	void compareStamps();

	std::vector<std::unique_ptr<CaptureNode>> nodes_;
	const unsigned int input_;
	std::unique_ptr<FrameStartEvents> events_;
	FrameCounter counter_;
	std::chrono::microseconds period_{};

	bool stampsStart_;
	bool distinctPhases_ = false;
	uint64_t lastEvent_ = 0;
};

} /* namespace libcamera::padwalk */
