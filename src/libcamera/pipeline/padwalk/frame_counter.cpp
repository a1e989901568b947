/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One numbering for the frames of all video nodes and events
 */

#include "frame_counter.h"

#include <algorithm>

namespace libcamera::padwalk {

namespace {

/* As many as a video node can have buffers. */
constexpr size_t kStampsKept = 32;

} /* namespace */

/* Some drivers do not count, or start again after an error. */
FrameNumber FrameCounter::Stamp::following(uint32_t next) const
{
	return number < 0 ? 0 : number + std::max(static_cast<int32_t>(next - sequence), 1);
}

std::optional<FrameNumber> FrameCounter::captured(unsigned int node, uint32_t sequence, uint64_t timestamp,
						  std::chrono::nanoseconds period)
{
	Stamp &last = nodes_[node];
	FrameNumber number = last.following(sequence);

	if (nodes_.size() > 1 && timestamp && !frames_.empty()) {
		uint64_t gap = period.count();
		if (last.number >= 0 && timestamp > last.timestamp)
			gap = std::min(gap, timestamp - last.timestamp);

		const auto distance = [&](const Stamp &frame) {
			return std::max(frame.timestamp, timestamp) - std::min(frame.timestamp, timestamp);
		};
		const Stamp &nearest = *std::ranges::min_element(frames_, {}, distance);

		if (nearest.number > last.number && distance(nearest) <= gap / 2)
			number = nearest.number;
		else if (timestamp >= frames_.back().timestamp)
			number = std::max(number, latest_ + 1);
		else
			return std::nullopt;
	}

	last = { number, sequence, timestamp };
	if (number > latest_) {
		latest_ = number;
		frames_.push_back(last);
		if (frames_.size() > kStampsKept)
			frames_.pop_front();
	}
	return number;
}

/* Buffers may be handled late, so the latest of them gives only a bound. */
FrameNumber FrameCounter::started(uint32_t sequence, uint64_t timestamp, std::chrono::nanoseconds later)
{
	const Stamp &captured = frames_.back();
	FrameNumber number = event_.following(sequence);

	if (timestamp > captured.timestamp + later.count())
		number = std::max(number, captured.number + 1);
	else
		number = std::min(number, captured.number);

	event_ = { number, sequence, timestamp };
	return event_.number;
}

} /* namespace libcamera::padwalk */
