/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * When the last frames started
 */

#include "frame_starts.h"

#include <algorithm>

namespace libcamera::padwalk {

namespace {

/* More than a video node can have buffers. */
constexpr size_t kStartsKept = 64;

} /* namespace */

void FrameStarts::note(FrameNumber number, utils::time_point time)
{
	std::erase_if(starts_, [&](const auto &start) {
		return start.first < number ? start.second >= time : start.second <= time;
	});

	starts_[number] = time;
	if (starts_.size() > kStartsKept)
		starts_.erase(starts_.begin());
}

std::optional<FrameNumber> FrameStarts::frameAt(utils::time_point time) const
{
	const auto after = std::ranges::find_if(starts_, [&](const auto &start) { return start.second > time; });
	if (after == starts_.end())
		return std::nullopt;
	if (after == starts_.begin())
		return after->first - 1;

	const auto before = std::prev(after);
	const double share = std::chrono::duration<double>(time - before->second) / (after->second - before->second);
	return before->first + static_cast<FrameNumber>(share * static_cast<double>(after->first - before->first));
}

} /* namespace libcamera::padwalk */
