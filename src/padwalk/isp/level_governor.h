/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Chooses the ISP's level by the time that there is
 */

#pragma once

#include <array>
#include <chrono>

#include "padwalk/isp/params.h"

namespace libcamera::padwalk {

/*
 * Takes the best level that fits into about half of a frame's time. It learns how quickly work gets done, and
 * knows how much each level has, so it steps down before a frame that has more.
 */
class LevelGovernor
{
public:
	using Seconds = std::chrono::duration<double>;
	/* By IspLevel. */
	using Work = std::array<double, 3>;

	IspLevel choose(const Work &work, Seconds frameTime);
	/* For the frame that it has chosen for. */
	void measured(Seconds elapsed);

private:
	static constexpr unsigned int kShortestWait = 30;

	/* Of the last frames: the seconds for a unit of work. One that was held up says little. */
	std::array<double, 3> paces_ = {};
	unsigned int frames_ = 0;

	IspLevel level_ = IspLevel::Fast;
	double work_ = 0.0;
	Seconds frameTime_ = {};
	/* The last frame has come close to costing the next. */
	bool wasLate_ = false;

	/* Frames until it may step up again, and what that will be after the next step down. */
	unsigned int wait_ = 0;
	unsigned int nextWait_ = kShortestWait;
	unsigned int framesAtLevel_ = 0;
};

} /* namespace libcamera::padwalk */
