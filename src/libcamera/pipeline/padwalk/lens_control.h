/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Moves a lens for the IPA module, and knows where it was for each frame
 */

#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <stdint.h>

#include <libcamera/base/utils.h>

#include "padwalk/sensor/sensor_frame.h"

namespace libcamera::padwalk {

/* Moves a lens, and knows where it was for each frame. Positions are in dioptres. */
class LensControl
{
public:
	struct Position {
		float wanted;
		/* What the driver made of it. */
		float actual;
	};

	/* Returns the position that the driver chose. */
	using Mover = std::function<std::optional<float>(float position)>;

	LensControl(float position, Mover mover);

	/* Before a stream. What has been asked for by then reaches its first frame. */
	void start();
	void move(float position, utils::time_point now);
	/* A \a timestamp that cannot be right is replaced by \a now. */
	void frameCaptured(FrameNumber number, utils::time_point timestamp, utils::time_point now);

	/* For one of the last frames captured, or else the very last. */
	Position frame(FrameNumber number) const;

private:
	struct Event {
		utils::time_point time;
		Position position;
		FrameNumber number;
	};

	Mover mover_;
	Position latest_;
	Position inEffect_;
	/* The moves that no frame has shown yet. */
	std::deque<Event> moves_;
	std::deque<Event> frames_;
};

} /* namespace libcamera::padwalk */
