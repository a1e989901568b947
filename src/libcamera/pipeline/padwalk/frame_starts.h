/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * When the last frames started
 */

#pragma once

#include <map>

#include <libcamera/base/utils.h>

#include "padwalk/sensor/sensor_frame.h"

namespace libcamera::padwalk {

/* Tells which frame was under way at a time. A frame lasts from its first row to the end of its blanking. */
class FrameStarts
{
public:
	/* It replaces whatever it contradicts. */
	void note(FrameNumber number, utils::time_point time);
	void clear() { starts_.clear(); }

	/* Unset unless some later frame is known to start after that. Frames that nobody saw are spaced evenly. */
	std::optional<FrameNumber> frameAt(utils::time_point time) const;

	bool knows(FrameNumber number) const { return starts_.contains(number); }

private:
	std::map<FrameNumber, utils::time_point> starts_;
};

} /* namespace libcamera::padwalk */
