/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One numbering for the frames of all video nodes and events
 */

#pragma once

#include <chrono>
#include <deque>
#include <optional>
#include <vector>

#include "padwalk/sensor/sensor_frame.h"

namespace libcamera::padwalk {

/*
 * Numbers a sensor's frames. Each video node and each source of events counts from a start
 * of its own, and some drivers do not count at all, so timestamps tie them together.
 * Those are in nanoseconds.
 */
class FrameCounter
{
public:
	explicit FrameCounter(unsigned int nodes = 1) : nodes_(nodes) {}

	/* Minus one before the first frame. */
	FrameNumber latest() const { return latest_; }
	FrameNumber latest(unsigned int node) const { return nodes_[node].number; }

	/* Unset for a frame that is older than the latest, and that no other \a node has captured. */
	std::optional<FrameNumber> captured(unsigned int node, uint32_t sequence, uint64_t timestamp,
					    std::chrono::nanoseconds period);

	/*
	 * For the event at the start of a frame. It must come after the first capture. If buffers are
	 * stamped at the start too, the event of their own frame may be a little \a later.
	 */
	FrameNumber started(uint32_t sequence, uint64_t timestamp, std::chrono::nanoseconds later = {});
	/* Of the latest frame. */
	uint64_t timestamp() const { return frames_.back().timestamp; }

private:
	struct Stamp {
		FrameNumber following(uint32_t next) const;

		FrameNumber number = -1;
		uint32_t sequence = 0;
		uint64_t timestamp = 0;
	};

	std::vector<Stamp> nodes_;
	Stamp event_;
	FrameNumber latest_ = -1;
	/* The last frames, as the first node to have each has stamped it. */
	std::deque<Stamp> frames_;
};

} /* namespace libcamera::padwalk */
