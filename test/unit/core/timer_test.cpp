/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of the handler's timers
 */

#include "padwalk/compat/timer.h"

#include <libcamera/base/event_dispatcher.h>
#include <libcamera/base/thread.h>

#include <gtest/gtest.h>

namespace libcamera::padwalk {

namespace {

TEST(Timers, OneThatIsStartedAgainForAnEarlierTimeFiresOnce)
{
	using namespace std::chrono_literals;

	unsigned int fired = 0;
	compat::Timer other;
	compat::Timer timer;
	timer.timeout.connect(&fired, [&] { fired++; });

	other.start(1h);
	timer.start(2h);
	timer.start(0ms);

	other.start(1ms);
	while (other.isRunning())
		Thread::current()->eventDispatcher()->processEvents();

	EXPECT_EQ(fired, 1U);
}

} /* namespace */

} /* namespace libcamera::padwalk */
