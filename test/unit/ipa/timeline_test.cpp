/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of the timing of controls
 */

#include <random>

#include <gtest/gtest.h>

#include "libcamera/pipeline/padwalk/sensor_timeline.h"

namespace libcamera::padwalk {

namespace {

constexpr uint32_t kExposure = V4L2_CID_EXPOSURE;
constexpr uint32_t kGain = V4L2_CID_ANALOGUE_GAIN;
constexpr uint32_t kVblank = V4L2_CID_VBLANK;

using Values = SensorValues;
using Writes = std::vector<uint32_t>;

const Values kOld = { { kExposure, 100 }, { kGain, 1 }, { kVblank, 10 } };
const Values kNew = { { kExposure, 200 }, { kGain, 2 }, { kVblank, 10 } };

/* Frame n is sent from at(n) to at(n + 1). */
utils::time_point at(double frame)
{
	return utils::time_point(std::chrono::microseconds(static_cast<int64_t>(1e9 + frame * 1e4)));
}

class Timeline : public testing::Test
{
protected:
	void SetUp() override
	{
		timeline.set(kOld, at(-1));
		timeline.start();
		writes.clear();
		capture(0);
	}

	SensorFrame capture(uint32_t frame, double now = 0.0)
	{
		timeline.frameCaptured(frame, at(frame + 1), false, at(std::max(now, frame + 1.1)));
		return timeline.frame(frame);
	}

	Writes writes;
	Values registers;
	SensorTimeline timeline{ { .gain = 1, .uncertainty = 0 }, {}, [this](uint32_t id, int32_t value) {
					writes.push_back(id);
					return registers[id] = std::min(value, 1000);
				} };
};

TEST_F(Timeline, BringsExposureAndGainToTheSameFrame)
{
	timeline.set(kNew, at(1.5));
	EXPECT_EQ(writes, Writes{ kExposure });

	EXPECT_EQ(capture(1).values, kOld);
	EXPECT_EQ(writes, (Writes{ kExposure, kGain }));
	EXPECT_EQ(capture(2).values, kOld);
	EXPECT_FALSE(timeline.frame(2).settled);
	EXPECT_EQ(capture(3).values, kNew);
	EXPECT_TRUE(timeline.frame(3).settled);
}

TEST_F(Timeline, WritesOnFrameStartsIfThereAreAny)
{
	timeline.frameStarted(1, at(1.19), at(1.2));
	timeline.set(kNew, at(1.5));
	capture(1);
	EXPECT_EQ(writes, Writes{ kExposure });

	timeline.frameStarted(2, at(2.19), at(2.2));
	EXPECT_EQ(capture(2).values, kOld);
	EXPECT_EQ(capture(3).values, kNew);
}

TEST_F(Timeline, PlacesAWriteRightWhenFramesAreReportedLate)
{
	timeline.set({ { kExposure, 200 } }, at(3.5));

	for (uint32_t frame = 1; frame <= 4; frame++)
		EXPECT_EQ(capture(frame, 3.6).values.at(kExposure), 100) << frame;
	EXPECT_EQ(capture(5).values.at(kExposure), 200);
}

TEST_F(Timeline, CountsDroppedFrames)
{
	timeline.set({ { kExposure, 200 } }, at(2.5));
	EXPECT_EQ(capture(4).values.at(kExposure), 200);

	timeline.set({ { kExposure, 300 } }, at(8.5));
	EXPECT_EQ(capture(9).values.at(kExposure), 200);
	EXPECT_EQ(capture(10).values.at(kExposure), 300);
}

TEST_F(Timeline, CopesWithoutTimestamps)
{
	timeline.set(kNew, at(1.5));

	for (uint32_t frame = 1; frame <= 3; frame++) {
		EXPECT_EQ(timeline.frame(frame - 1).values, kOld);
		timeline.frameCaptured(frame, {}, false, at(frame + 1.1));
	}
	EXPECT_EQ(timeline.frame(3).values, kNew);
}

TEST_F(Timeline, WritesTheExposureAgainAfterTheBlanking)
{
	timeline.set({ { kExposure, 100 }, { kGain, 1 }, { kVblank, 20 } }, at(1.5));
	EXPECT_EQ(writes, (Writes{ kVblank, kExposure }));
}

TEST_F(Timeline, ReportsTheValueThatTheDriverChose)
{
	timeline.set({ { kExposure, 5000 } }, at(1.5));
	EXPECT_EQ(capture(3).values.at(kExposure), 1000);
}

TEST_F(Timeline, WritesNothingUntilTheSensorIsKnownToRun)
{
	timeline.stop();
	timeline.start();
	timeline.set(kNew, at(-0.5));
	EXPECT_TRUE(writes.empty());

	for (uint32_t frame = 0; frame < 3; frame++) {
		EXPECT_EQ(capture(frame).values, kOld) << frame;
		EXPECT_FALSE(timeline.frame(frame).settled);
	}
	EXPECT_EQ(capture(3).values, kNew);
}

TEST_F(Timeline, WaitsForTheEndOfTheBlankingIfItIsTold)
{
	timeline.frameStarted(1, at(1.19), at(1.2));
	capture(1);
	timeline.set(kNew, at(2.15));
	EXPECT_TRUE(writes.empty());

	timeline.frameStarted(2, at(2.19), at(2.2));
	EXPECT_EQ(writes, Writes{ kExposure });
}

TEST_F(Timeline, IsTrueForEachFrameWithAChangeInEveryOneAndSomeDropped)
{
	/* The registers at the end of each frame, the first being frame 0. */
	std::vector<Values> history = { kOld };

	for (uint32_t frame = 1; frame < 200; frame++) {
		timeline.set({ { kExposure, 100 + frame }, { kGain, frame } }, at(frame + 0.5));
		history.push_back(registers);
		if (frame < 2 || frame % 7 < 3 || frame % 11 == 0)
			continue;

		const Values values = capture(frame).values;
		EXPECT_EQ(values.at(kExposure), history[frame - 2].at(kExposure)) << frame;
		EXPECT_EQ(values.at(kGain), history[frame - 1].at(kGain)) << frame;
	}
}

TEST_F(Timeline, TellsNothingOfAValueThatTheSensorChooses)
{
	timeline.assume(kExposure, std::nullopt);
	EXPECT_FALSE(capture(1).values.contains(kExposure));

	timeline.assume(kExposure, 70);
	EXPECT_EQ(capture(2).values.at(kExposure), 70);
}

/* Whether the receiver stamps the start of a frame, and whether it has events. */
class TimelineWithBlanking : public testing::TestWithParam<std::tuple<bool, bool>>
{
};

INSTANTIATE_TEST_SUITE_P(, TimelineWithBlanking, testing::Combine(testing::Bool(), testing::Bool()));

/* The rows of frame n are sent from at(n) to at(n + 0.5). */
TEST_P(TimelineWithBlanking, IsTrueForEachFrameWheneverTheValuesAreSet)
{
	const auto [stampsStart, hasEvents] = GetParam();
	constexpr int kSteps = 20;

	std::mt19937 random(1);
	int step = 0;
	bool inBlanking = false;
	Values registers;
	SensorTimeline timeline({ .gain = 1, .uncertainty = 0 }, { std::chrono::microseconds(10), 500 },
				[&](uint32_t id, int32_t value) {
					EXPECT_FALSE(inBlanking) << step;
					return registers[id] = value;
				});
	timeline.set({ { kExposure, 1 }, { kGain, 1 }, { kVblank, 500 } }, at(-1));
	timeline.start();

	/* The registers as each frame starts. */
	std::vector<Values> history = { registers, registers };
	unsigned int changes = 0;

	for (step = 1; step < 300 * kSteps; step++) {
		const int frame = step / kSteps;
		const int phase = step % kSteps;
		const utils::time_point now = at((step + 0.5) / kSteps);

		inBlanking = phase >= kSteps / 2;
		if (!phase)
			history.push_back(registers);
		if (!phase && hasEvents)
			timeline.frameStarted(frame, at(frame), now);
		timeline.poll(now);

		if (phase == kSteps / 2) {
			if (!frame && hasEvents)
				timeline.frameStarted(0, at(0), now);
			timeline.frameCaptured(frame, at(frame + (stampsStart ? 0.0 : 0.5)), stampsStart, now);

			const Values values = timeline.frame(frame).values;
			EXPECT_EQ(values.at(kExposure), history[frame].at(kExposure)) << frame;
			EXPECT_EQ(values.at(kGain), history[frame + 1].at(kGain)) << frame;
			EXPECT_EQ(values.at(kGain), values.at(kExposure)) << frame;
			changes += frame && history[frame] != history[frame - 1];
		}

		if (random() % 25 == 0)
			timeline.set({ { kExposure, step }, { kGain, step } }, now);
	}

	EXPECT_GT(changes, 100u);
}

} /* namespace */

} /* namespace libcamera::padwalk */
