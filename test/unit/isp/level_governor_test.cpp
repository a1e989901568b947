/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of the choice of the ISP's level, with made-up times
 */

#include "padwalk/isp/level_governor.h"

#include <gtest/gtest.h>

namespace libcamera::padwalk::test {

namespace {

class Governor : public testing::Test
{
protected:
	/* A letter for the level of each frame. The \a share of a frame's time is what a unit of work takes. */
	std::string run(unsigned int frames, double share)
	{
		const LevelGovernor::Seconds frameTime(1.0 / 30);
		std::string levels;

		while (levels.size() < frames) {
			const auto level = static_cast<size_t>(governor_.choose(work, frameTime));
			governor_.measured(share * work[level] * frameTime);
			levels += ".fB"[level];
		}
		return levels;
	}

	LevelGovernor::Work work = { 1, 2.5, 4 };

private:
	LevelGovernor governor_;
};

TEST_F(Governor, StartsFastAndGoesStraightToTheBestThatFits)
{
	EXPECT_EQ(run(5, 0.1), ".BBBB");
}

TEST_F(Governor, StopsAtWhatFitsHalfAFrame)
{
	EXPECT_EQ(run(200, 0.15), '.' + std::string(199, 'f'));
}

TEST_F(Governor, StaysFastOnASlowProcessor)
{
	EXPECT_EQ(run(200, 0.3), std::string(200, '.'));
}

TEST_F(Governor, StepsDownBeforeAFrameWithMoreWork)
{
	run(10, 0.1);
	work[2] = 9;
	EXPECT_EQ(run(3, 0.1), "fff");
}

TEST_F(Governor, IgnoresOneSlowFrameUnlessItIsNearlyLate)
{
	run(10, 0.1);
	EXPECT_EQ(run(1, 0.2), "B");
	EXPECT_EQ(run(3, 0.1), "BBB");
	EXPECT_EQ(run(2, 0.3), "B.");
}

TEST_F(Governor, ChangesLessAndLessOftenUnderALoadThatComesAndGoes)
{
	std::string levels;
	for (unsigned int round = 0; round < 100; round++) {
		levels += run(20, 0.1);
		levels += run(5, 0.4);
	}

	size_t changes = 0;
	for (size_t i = 1; i < levels.size(); i++)
		changes += levels[i] != levels[i - 1];

	EXPECT_LE(changes, 16U) << levels;
	EXPECT_EQ(run(1010, 0.1).back(), 'B');
}

} /* namespace */

} /* namespace libcamera::padwalk::test */
