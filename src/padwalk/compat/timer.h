/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A timer that can be started again while it runs
 */

#pragma once

#include <libcamera/base/timer.h>

namespace libcamera::padwalk::compat {

/*
 * libcamera looks for a running timer by its new deadline. If that is the earlier
 * one, the old entry stays in the list, and fires even after the timer is gone.
 */
class Timer : private libcamera::Timer
{
public:
	using libcamera::Timer::isRunning;
	using libcamera::Timer::stop;
	using libcamera::Timer::timeout;

	template<typename Time>
	void start(Time time)
	{
		stop();
		libcamera::Timer::start(time);
	}
};

} /* namespace libcamera::padwalk::compat */
