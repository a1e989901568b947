/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of finding and avoiding the flicker of lamps
 */

#include <algorithm>

#include <gtest/gtest.h>

#include "padwalk/compat/span.h"

#include "rig.h"

namespace libcamera::padwalk {

namespace {

/* The imx219's mode of 640x480, at 30 frames a second unless the client says otherwise. */
class LitRoom : public Rig
{
public:
	LitRoom(const scenes::Scene &scene, unsigned int hertz, double brightness, unsigned int width = 256)
		: Rig({ .window = { 0, 0, IMAGER_ARRAY_WIDTH, IMAGER_ARRAY_HEIGHT, width, 480, 0, 0 }, .real = true },
		      libcameraTuningFile())
	{
		show(scene);
		flicker = hertz;
		light = brightness;
	}

	/* From the darkest band of the next frames to the brightest, each over the same band in steady light. */
	double flickerLeft()
	{
		const Frames frames = run(6);
		const unsigned int hertz = std::exchange(flicker, 0);
		const std::vector<double> steady = run(2)[1].picture.rowLevels(8);
		flicker = hertz;

		std::vector<double> ratios;
		for (const Rig::Frame &frame : frames)
			std::ranges::transform(frame.picture.rowLevels(steady.size()), steady,
					       std::back_inserter(ratios), std::divides());
		return std::ranges::max(ratios) - std::ranges::min(ratios);
	}
};

const scenes::Scene kGreyWall([](double, double) { return scenes::grey(0.18); }, 2, 2);

int32_t detectedIn(const Rig::Frame &frame)
{
	return frame.metadata.get(controls::AeFlickerDetected).value_or(-1);
}

TEST(Flicker, IsAvoidedOnceItsPeriodIsSet)
{
	for (unsigned int hertz : { 100, 120 }) {
		for (double light : { 0.75, 0.4, 0.15 }) {
			LitRoom rig(kGreyWall, hertz, light, 1024);
			rig.set(controls::AeFlickerMode, controls::FlickerManual);
			rig.set(controls::AeFlickerPeriod, 1000000 / hertz);
			rig.run(20);
			EXPECT_LT(rig.flickerLeft(), 0.02) << hertz << ' ' << light;
		}
	}
}

TEST(Flicker, StaysIfTheClientSaysSo)
{
	for (unsigned int hertz : { 100, 120 }) {
		LitRoom rig(kGreyWall, hertz, 0.75);
		rig.set(controls::AeFlickerMode, controls::FlickerOff);
		EXPECT_EQ(detectedIn(rig.run(45).back()), -1);
		EXPECT_GT(rig.flickerLeft(), 0.1) << hertz;
	}
}

/* The bands of 120 Hz stand still at 30 frames a second, and those of 100 Hz at 25. */
TEST(Flicker, IsFoundAndAvoidedByDefault)
{
	size_t slowest = 0;
	double worst = 0.0;

	for (unsigned int round = 0; round < 24; round++) {
		const unsigned int hertz = round % 2 ? 100 : 120;
		const int64_t duration = std::array{ 0, 33333, 40000 }[round / 2 % 3];
		const double light = round / 6 % 2 ? 0.8 : 0.55;
		SCOPED_TRACE(concat(hertz, " Hz, ", duration, " us, light ", light, ", round ", round));

		LitRoom rig(round < 12 ? kGreyWall : scenes::leaves(round), hertz, light);
		rig.set(controls::FrameDurationLimits, Span<const int64_t, 2>({ duration, duration }));

		const Frames frames = rig.run(45);
		const double left = rig.flickerLeft();
		slowest = std::max<size_t>(slowest, std::ranges::find_if(frames, detectedIn) - frames.begin());
		worst = std::max(worst, left);

		EXPECT_EQ(detectedIn(frames.back()), 1000000 / hertz);
		EXPECT_LT(left, 0.03);
	}
	printf("flicker was found within %zu frames, and left at most %.1f%%\n", slowest, 100 * worst);
}

TEST(Flicker, IsNotFoundInWhatMoves)
{
	for (unsigned int seed = 0; seed < 12; seed++) {
		const scenes::Scene leaves = scenes::leaves(seed);
		const double across = seed % 2 * 0.02, down = seed % 4 * 0.013;
		LitRoom rig(leaves, 0, 0.75);

		/* Pans, a hand that shakes, a scene that comes and goes, and blinds that pass. */
		for (unsigned int frame = 0; frame < 60; frame++) {
			const double time = seed / 4 == 1 ? std::sin(frame * (0.4 + seed * 0.2)) : frame;
			rig.show({ [&](double x, double y) {
					  if (seed / 4 == 2 && seed % 2)
						  return scenes::grey(0.18 + 0.05 * std::sin(7 * y + down * 20 * time));
					  return leaves.at(
						  std::fmod(x + across * time + 8, 1.0),
						  std::fmod(y + down * time + 8 + (seed == 8 && frame % 7 < 3) * 0.3,
							    1.0));
				  },
				   64, 48 });
			ASSERT_EQ(detectedIn(rig.run(1)[0]), 0) << "seed " << seed << ", frame " << frame;
		}
	}
}

TEST(Flicker, IsRememberedByANewModule)
{
	LitRoom rig(kGreyWall, 100, 0.75);
	rig.run(30);
	rig.replaceModule();
	EXPECT_EQ(detectedIn(rig.run(1)[0]), 10000);
}

} /* namespace */

} /* namespace libcamera::padwalk */
