/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Runs the tests that need real drivers, inside the lab
 */

#include <gtest/gtest.h>

#include "support/client.h"

using namespace libcamera::padwalk;

int main(int argc, char **argv)
{
	testing::InitGoogleTest(&argc, argv);
	const int result = RUN_ALL_TESTS();
	lab::closeManager();

	/* A filter that matches nothing must not pass. */
	return result || !testing::UnitTest::GetInstance()->test_to_run_count();
}
