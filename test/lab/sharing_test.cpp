/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Two handlers in one process, each with a camera of the same media device
 */

#include <filesystem>
#include <stdlib.h>

#include <libcamera/control_ids.h>

#include <gtest/gtest.h>

#include "support/client.h"

namespace libcamera::padwalk::lab {

namespace {

TEST(Sharing, ReleasingACameraKeepsTheOtherHandlersLock)
{
	const Board board("sm8250-imx219-ov02c10");
	const auto isLocked = [&] {
		return shell("python3 -c \"import fcntl; fcntl.lockf(open('" + board.path("media") +
			     "', 'w'), fcntl.LOCK_EX | fcntl.LOCK_NB)\" 2>/dev/null; echo $?") != "0";
	};

	closeManager();
	unsetenv("LIBCAMERA_PIPELINES_MATCH_LIST");
	setenv("XDG_CONFIG_HOME", (std::filesystem::temp_directory_path() / "sharing").c_str(), 1);
	shell("padwalk set imx219 handler=simple");

	const std::shared_ptr<Camera> theirs = findCamera(board, "sensor@10");
	const std::shared_ptr<Camera> ours = findCamera(board, "sensor@36");
	ASSERT_FALSE(theirs->controls().count(&controls::AeEnable));
	ASSERT_TRUE(ours->controls().count(&controls::AeEnable));

	for (const auto &[first, second] : { std::pair(theirs, ours), std::pair(ours, theirs) }) {
		ASSERT_EQ(first->acquire(), 0);
		EXPECT_TRUE(isLocked());
		ASSERT_EQ(second->acquire(), 0);

		ours->release();
		EXPECT_TRUE(isLocked());
		theirs->release();
		EXPECT_FALSE(isLocked());
	}
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
