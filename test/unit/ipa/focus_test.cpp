/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of autofocus, with a simulated lens
 */

#include <stdio.h>
#include <utility>

#include <gtest/gtest.h>

#include "padwalk/compat/span.h"

#include "rig.h"

namespace libcamera::padwalk {

namespace {

/* The middle of the array, binned by two as in the imx219's smallest mode. */
const SimulatedSensor kWithLens = { .window = { 1320, 992, 640, 480, 320, 240, 0, 0 }, .real = true, .hasLens = true };

int32_t stateOf(const Rig::Frame &frame)
{
	return frame.metadata.get(controls::AfState).value();
}

unsigned int lensMoves(const Frames &frames)
{
	unsigned int count = 0;
	for (size_t i = 1; i < frames.size(); i++)
		count += frames[i].lens != frames[i - 1].lens;

	return count;
}

class Focus : public testing::Test
{
protected:
	Focus()
	{
		rig.show(scenes::fineLeaves(1));
		rig.focus = 400;
	}

	Rig rig{ kWithLens, libcameraTuningFile() };
};

TEST_F(Focus, ReachesNineTenthsOfThePeakWithinTwentyFrames)
{
	size_t slowest = 0;
	double worst = 1.0;

	for (unsigned int seed = 0; seed < 24; seed++) {
		SCOPED_TRACE(seed);
		rig.show(scenes::fineLeaves(seed));
		rig.light = seed % 3 ? 1.0 : 1.0 / 24;
		rig.focus = seed * 1023 / 23;
		rig.set(controls::AfMode, controls::AfModeManual);
		rig.set(controls::LensPosition, rig.focus * kNearestFocus / 1023);
		const double peak = rig.run(12).back().picture.sharpness();

		rig.set(controls::LensPosition, rig.focus < 512 ? 9.0f : 1.0f);
		ASSERT_LT(rig.run(3).back().picture.sharpness(), 0.7 * peak);

		rig.set(controls::AfMode, controls::AfModeAuto);
		rig.set(controls::AfTrigger, controls::AfTriggerStart);
		const Frames frames = rig.run(22);

		size_t count = frames.size();
		while (count && frames[count - 1].picture.sharpness() >= 0.9 * peak)
			count--;

		slowest = std::max(slowest, count);
		worst = std::min(worst, frames.back().picture.sharpness() / peak);
		EXPECT_LT(count, 20u);
		EXPECT_EQ(stateOf(frames[Rig::kLatency - 1]), controls::AfStateIdle);
		EXPECT_EQ(stateOf(frames[Rig::kLatency]), controls::AfStateScanning);
		EXPECT_EQ(stateOf(frames[19]), controls::AfStateFocused);
	}

	printf("sharp after at most %zu frames, and then at %.0f%% of the peak or more\n", slowest, 100 * worst);
}

TEST_F(Focus, IsContinuousByDefaultAndDoesNotHunt)
{
	const Rig::Frame first = rig.settle();
	EXPECT_EQ(first.metadata.get(controls::AfMode), controls::AfModeContinuous);
	EXPECT_EQ(stateOf(first), controls::AfStateFocused);
	EXPECT_NEAR(first.lens, 400, 20);

	for (double light : { 1.0, 1.0 / 16, 1.0 / 64, 2.0 }) {
		rig.light = light;
		EXPECT_EQ(lensMoves(rig.run(40)), 0u) << light;
	}
}

TEST_F(Focus, FollowsASubjectThatMoves)
{
	rig.settle();

	for (unsigned int focus : { 800, 700, 50 }) {
		rig.focus = focus;
		const Rig::Frame frame = rig.settle();
		EXPECT_NEAR(frame.lens, focus, 20);
		EXPECT_EQ(stateOf(frame), controls::AfStateFocused);
	}
}

int32_t pauseOf(const Rig::Frame &frame)
{
	return frame.metadata.get(controls::AfPauseState).value();
}

TEST_F(Focus, StaysWhilePausedAndThenCatchesUp)
{
	rig.settle();
	rig.set(controls::AfPause, controls::AfPauseImmediate);
	rig.run(3);
	rig.focus = 800;

	const Frames paused = rig.run(30);
	EXPECT_EQ(lensMoves(paused), 0u);
	EXPECT_EQ(pauseOf(paused.back()), controls::AfPauseStatePaused);

	rig.set(controls::AfPause, controls::AfPauseResume);
	const Rig::Frame frame = rig.settle();
	EXPECT_NEAR(frame.lens, 800, 20);
	EXPECT_EQ(pauseOf(frame), controls::AfPauseStateRunning);
}

TEST_F(Focus, EndsItsScanBeforeADeferredPause)
{
	rig.run(6);
	rig.set(controls::AfPause, controls::AfPauseDeferred);
	EXPECT_EQ(pauseOf(rig.run(4).back()), controls::AfPauseStatePausing);

	const Rig::Frame frame = rig.settle();
	EXPECT_NEAR(frame.lens, 400, 20);
	EXPECT_EQ(pauseOf(frame), controls::AfPauseStatePaused);
}

TEST_F(Focus, LooksAtTheWindowsOrElseAtTheMiddleOfTheCrop)
{
	/* The left third of the frame alone has detail, short of its middle half. */
	const scenes::Scene detail = scenes::fineLeaves(1);
	rig.show({ [&](double x, double y) { return x < 0.444 ? detail.at(x, y) : scenes::grey(0.18); }, 800, 600 });
	EXPECT_EQ(stateOf(rig.settle()), controls::AfStateFailed);

	const std::array windows = { Rectangle(1330, 1100, 120, 200), Rectangle(-500, 0, 10, 10) };
	rig.set(controls::AfMetering, controls::AfMeteringWindows);
	rig.set(controls::AfWindows, Span<const Rectangle>(windows));
	EXPECT_NEAR(rig.settle().lens, 400, 20);

	rig.set(controls::AfMetering, controls::AfMeteringAuto);
	EXPECT_EQ(stateOf(rig.settle()), controls::AfStateFailed);

	rig.shown = { 0, 80, 80, 60 };
	EXPECT_NEAR(rig.settle().lens, 400, 20);
}

TEST_F(Focus, OnlyChecksAnotherSubjectAtTheSameDistance)
{
	rig.settle();

	const scenes::Scene scene = scenes::fineLeaves(2);
	rig.show({ [&](double x, double y) { return y < 0.5 ? scenes::grey(0.15) : scene.at(x, y); }, scene.width,
		   scene.height });
	for (const Rig::Frame &frame : rig.run(40))
		EXPECT_NEAR(frame.lens, 400, 60);
}

TEST_F(Focus, FailsOnceOnABlankWallAndFindsTheNextSubject)
{
	for (double light : { 1.0, 1.0 / 64 }) {
		rig.light = light;
		rig.show(scenes::tiles({ 0.18 }));
		EXPECT_EQ(stateOf(rig.settle()), controls::AfStateFailed) << light;
		EXPECT_EQ(rig.run(1)[0].lens, 102u) << "one dioptre";
		EXPECT_EQ(lensMoves(rig.run(60)), 0u) << light;

		rig.show(scenes::fineLeaves(1));
		EXPECT_NEAR(rig.settle().lens, 400, 30) << light;
	}
}

TEST_F(Focus, WaitsForATriggerAndObeysACancel)
{
	rig.set(controls::AfMode, controls::AfModeAuto);
	rig.set(controls::LensPosition, 5.0f);
	const Rig::Frame idle = rig.settle();
	EXPECT_EQ(stateOf(idle), controls::AfStateIdle);
	EXPECT_EQ(idle.lens, 0u);

	rig.set(controls::AfTrigger, controls::AfTriggerStart);
	rig.run(4);
	rig.set(controls::AfTrigger, controls::AfTriggerCancel);
	EXPECT_EQ(stateOf(rig.run(Rig::kLatency + 1).back()), controls::AfStateIdle);
	EXPECT_EQ(lensMoves(rig.run(30)), 0u);
}

TEST_F(Focus, IsManualForAClientThatOnlySetsThePosition)
{
	rig.set(controls::LensPosition, 10.0f);

	for (const Rig::Frame &frame : rig.run(20)) {
		EXPECT_EQ(frame.lens, 1023u);
		EXPECT_EQ(frame.metadata.get(controls::AfMode), controls::AfModeManual);
	}
}

const char *const kTunedLens = R"(algorithms: [ rpi.af: {
	ranges: { normal: { min: 0, max: 12, default: 2 } },
	speeds: { normal: { step_frames: 4 } },
	map: [ 0, 445, 15, 925 ] } ])";

TEST(TunedFocus, GoesByTheMapOfItsFile)
{
	Rig rig(kWithLens, TemporaryFile(kTunedLens).path());

	for (const auto &[position, code] :
	     { std::pair(0.0f, 445u), { 5.0f, 605u }, { 15.0f, 925u }, { 99.0f, 925u } }) {
		rig.set(controls::LensPosition, position);
		EXPECT_EQ(rig.run(3).back().lens, code) << position;
	}
}

TEST(TunedFocus, LetsTheLensSettleAndRestsAtTheHyperfocalDistance)
{
	Rig rig(kWithLens, TemporaryFile(kTunedLens).path());
	rig.show(scenes::fineLeaves(1));
	rig.focus = 700;

	const Frames frames = rig.run(100);
	for (size_t i = 1, since = 4; i < frames.size(); i++, since++) {
		if (frames[i].lens != frames[i - 1].lens) {
			EXPECT_GE(std::exchange(since, 0), 4u) << i;
		}
		EXPECT_TRUE(frames[i].lens >= 445 && frames[i].lens <= 829) << frames[i].lens;
	}
	EXPECT_NEAR(frames.back().lens, 700, 15);
	EXPECT_EQ(stateOf(frames.back()), controls::AfStateFocused);

	rig.show(scenes::tiles({ 0.18 }));
	const Rig::Frame failed = rig.run(100).back();
	EXPECT_EQ(stateOf(failed), controls::AfStateFailed);
	EXPECT_EQ(failed.lens, 509u);
}

TEST(TunedFocus, IgnoresTheMapOfAnotherDriver)
{
	Rig rig(kWithLens, TemporaryFile("algorithms: [ rpi.af: { map: [ 0, 0, 15, 4095 ] } ]").path());
	rig.set(controls::LensPosition, 5.0f);
	EXPECT_EQ(rig.run(3).back().lens, 512u);
}

TEST(LensControl, PlacesAMoveAmongDroppedFrames)
{
	const auto at = [](int milliseconds) {
		return utils::time_point(std::chrono::milliseconds(100000 + milliseconds));
	};
	LensControl lens(1.0f, [](float position) { return position + 0.25f; });

	lens.frameCaptured(0, at(0), at(1));
	lens.move(2.0f, at(5));
	lens.move(3.0f, at(70));
	lens.frameCaptured(3, at(90), at(91));
	lens.frameCaptured(4, at(120), at(121));

	EXPECT_EQ(lens.frame(0).wanted, 1.0f);
	EXPECT_EQ(lens.frame(3).wanted, 2.0f);
	EXPECT_EQ(lens.frame(4).actual, 3.25f);
}

} /* namespace */

} /* namespace libcamera::padwalk */
