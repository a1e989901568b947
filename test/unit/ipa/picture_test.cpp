/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of the pictures that the module and the ISP make of a simulated imx219's frames
 */

#include <cmath>
#include <stdio.h>

#include <gtest/gtest.h>

#include "rig.h"

namespace libcamera::padwalk {

namespace {

using scenes::Photograph;

constexpr unsigned int kTemperatures[] = { 2800, 4000, 6500 };

class Imx219 : public Rig
{
public:
	explicit Imx219(const std::string &tuningFile = libcameraTuningFile(),
			SimulatedSensor sensor = { .real = true })
		: Rig(std::move(sensor), tuningFile)
	{
		if (!tuning())
			throw std::runtime_error(tuning().error().message);
	}

	Photograph take(const scenes::Scene &scene)
	{
		show(scene);
		return run(20).back().picture;
	}

	/* The noise of one frame tints a small card by several percent. */
	Photograph takeWithoutNoise(const scenes::Scene &scene)
	{
		Photograph mean = take(scene);
		const Frames frames = run(8);
		for (size_t i = 0; i < mean.bytes.size(); i++) {
			size_t sum = frames.size() / 2;
			for (const Frame &frame : frames)
				sum += frame.picture.bytes[i];
			mean.bytes[i] = sum / frames.size();
		}
		return mean;
	}
};

scenes::Scene plain(const scenes::Colour &colour)
{
	return { [=](double, double) { return colour; }, 2, 2 };
}

/* A subject in the middle, in front of something \a times as bright. */
scenes::Scene backlit(double times)
{
	return { [=](double x, double y) {
		return scenes::grey(std::hypot((x - 0.5) / 0.22, (y - 0.55) / 0.4) < 1 ? 0.1 : 0.1 * times);
	} };
}

TEST(Ciede2000, GivesPublishedValues)
{
	EXPECT_NEAR(scenes::ciede2000({ 50, 2.6772, -79.7751 }, { 50, 0, -82.7485 }), 2.0425, 1e-4);
	EXPECT_NEAR(scenes::ciede2000({ 50, 2.5, 0 }, { 73, 25, -18 }), 27.1492, 1e-4);
}

TEST(Picture, OfAChartHasItsColoursAndEvenCorners)
{
	for (unsigned int temperature : kTemperatures) {
		const auto take = [&](const std::string &file) {
			Imx219 rig(file);
			rig.setTemperature(temperature);
			return rig.take(scenes::chart());
		};

		const Photograph tuned = take(libcameraTuningFile());
		const double other = take(libcameraTuningFile("rpi/vc4/data/imx219.json")).chartError();
		const double untuned = take("").chartError();
		printf("%u K: CIEDE2000 %.1f, corners %.1f%%; another module's file %.1f; no file %.1f\n", temperature,
		       tuned.chartError(), 100 * tuned.cornerError(), other, untuned);

		EXPECT_LE(tuned.chartError(), 4.0) << temperature;
		EXPECT_LE(tuned.cornerError(), 0.1) << temperature;
		EXPECT_LT(other, untuned) << temperature;
		EXPECT_LE(untuned, 12.0) << temperature;
	}
}

/* The bounds of these are for the tuning file that the simulated sensor is a fit to. */
class CalibratedPicture : public testing::Test
{
protected:
	void SetUp() override
	{
		if (!hasPispFiles())
			GTEST_SKIP() << "this libcamera has no rpi/pisp/data/imx219.json";
	}
};

TEST_F(CalibratedPicture, IsEvenInAnyCropAndWithAnyFlips)
{
	for (unsigned int flips = 0; flips < 4; flips++) {
		Imx219 rig(libcameraTuningFile(),
			   { .window = { 100, 1100, 1600, 1200, 256, 192, flips % 2, flips / 2 }, .real = true });
		const Photograph picture = rig.take(plain(scenes::grey(0.18)));

		EXPECT_LE(picture.cornerError(), 0.1) << flips;

		/* The simulated red is up to 5% off the table, and the matrix nearly triples that. */
		for (double corner : { 0.05, 0.95 })
			EXPECT_LE(picture.tintAt(corner, corner), 0.15) << flips;
	}
}

/* Of the grey card, in rising order, in each light and beside each wall. */
std::vector<double> tintsBesideWalls(const std::string &file,
				     const std::function<scenes::Scene(unsigned int round)> &rest, unsigned int rounds)
{
	/* Orange, blue, green, red, yellow, magenta and cyan. */
	constexpr size_t kWalls[] = { 6, 12, 13, 14, 15, 16, 17 };
	std::vector<double> tints;

	for (unsigned int round = 0; round < 21 * rounds; round++) {
		Imx219 rig(file);
		rig.setTemperature(kTemperatures[round % 3]);

		const scenes::Colour wall = scenes::decoded(scenes::chartPatches()[kWalls[round % 7]].codes);
		tints.push_back(rig.takeWithoutNoise(scenes::besideWall(rest(round), wall))
					.tintAt(scenes::kCard[0], scenes::kCard[1]));
	}

	std::ranges::sort(tints);
	printf("grey in %zu scenes: median %.1f%%, worst %.1f%%; %td within 8%%\n", tints.size(),
	       100 * tints[tints.size() / 2], 100 * tints.back(),
	       std::ranges::upper_bound(tints, 0.08) - tints.begin());
	return tints;
}

scenes::Scene greysOrChart(unsigned int round)
{
	const scenes::Scene chart = scenes::chart();
	return round % 2 ? scenes::tiles({ 0.1, 0.18, 0.4 })
			 : scenes::Scene([&](double x, double y) { return chart.at(std::fmod(2 * x, 1.0), y); });
}

TEST_F(CalibratedPicture, KeepsGreyNeutralBesideAStrongColour)
{
	EXPECT_LE(tintsBesideWalls(libcameraTuningFile(), greysOrChart, 2).back(), 0.08);
}

TEST_F(CalibratedPicture, KeepsPlainGreyNeutralInAnyLight)
{
	for (unsigned int temperature : { 2800, 3400, 4000, 5000, 7000 }) {
		for (double light : { 0.1, 1.0, 20.0 }) {
			Imx219 rig;
			rig.light = light;
			rig.setTemperature(temperature);
			EXPECT_LE(rig.takeWithoutNoise(scenes::tiles({ 0.1, 0.18, 0.4 })).tintAt(0.5, 0.5), 0.08)
				<< temperature << ' ' << light;
		}
	}
}

TEST_F(CalibratedPicture, KeepsGreyNearNeutralWithTheFileOfAnotherModule)
{
	EXPECT_LE(tintsBesideWalls(libcameraTuningFile("rpi/vc4/data/imx219.json"), greysOrChart, 2).back(), 0.25);
}

/* Hardly a zone of these scenes is all grey, so some of them mislead. */
TEST_F(CalibratedPicture, MostlyKeepsGreyNeutralInAJumbleOfColours)
{
	const std::vector<double> tints =
		tintsBesideWalls(libcameraTuningFile(), [](unsigned int round) { return scenes::leaves(round); }, 5);
	EXPECT_LE(tints[tints.size() * 3 / 4], 0.08);
}

TEST(Picture, OfAGreyCardBeforeAWindowIsNeutral)
{
	/* Of the picture, the window fills 60%, the card 26% and the room the rest. */
	const scenes::Scene room = scenes::leaves(3);
	const auto window = [&](double level) {
		return scenes::Scene([&](double x, double y) {
			if (std::abs(x - 0.5) < 0.18 && y > 0.14 && y < 0.86)
				return scenes::grey(0.18);
			return y < 0.86 ? scenes::grey(level) : room.at(x, y);
		});
	};

	for (const std::string &file : { std::string(), libcameraTuningFile() }) {
		for (unsigned int temperature : { 3000, 7000 }) {
			for (double level : { 4, 30 }) {
				Imx219 rig(file);
				rig.setTemperature(temperature);
				const double tint = rig.takeWithoutNoise(window(level)).tintAt(0.5, 0.5);

				printf("%u K, a window of %.0f, %s: %.1f%%\n", temperature, level,
				       file.empty() ? "no file" : "tuned", 100 * tint);
				EXPECT_LE(tint, 0.1) << temperature << ' ' << level << ' ' << file;
			}
		}
	}
}

TEST(Picture, OfNothingButAWallKeepsItsColour)
{
	for (size_t wall : { 12, 13, 14, 16 }) {
		const scenes::Colour colour = scenes::decoded(scenes::chartPatches()[wall].codes);
		const scenes::Colour seen = scenes::decoded(Imx219().take(plain(colour)).codesAt(0.5, 0.5));

		EXPECT_EQ(std::ranges::max_element(seen) - seen.begin(),
			  std::ranges::max_element(colour) - colour.begin())
			<< wall;
		EXPECT_GT(std::ranges::max(seen), 3 * std::ranges::min(seen)) << wall;
	}
}

TEST(Picture, HasWhiteHighlights)
{
	const scenes::Scene lamps(
		[](double x, double y) { return scenes::grey(x > 0.2 && x < 0.4 && y < 0.3 ? 20 : 0.18); });

	/* In the first light, red needs a gain below one. */
	for (double red : { 1.6, 1.0 }) {
		Imx219 rig("");
		rig.setTemperature(2800);
		rig.cast[0] = red;

		EXPECT_GE(std::ranges::min(rig.take(lamps).codesAt(0.3, 0.15)), 254) << red;
	}
}

TEST(Picture, SettlesSoonAfterFourStopsAndThenRests)
{
	std::map<size_t, unsigned int> counts;

	for (unsigned int seed = 0; seed < 100; seed++) {
		const double bright = std::exp2(seed % 5 * 0.75);
		Imx219 rig;
		rig.setTemperature(kTemperatures[seed % 3]);
		rig.light = bright;
		rig.take(seed ? scenes::leaves(seed) : scenes::chart());

		for (double light : { bright / 16, bright }) {
			SCOPED_TRACE(testing::Message() << "seed " << seed << ", light " << light);
			rig.light = light;
			const Frames frames = rig.run(24);

			counts[framesToConverge(frames)]++;
			EXPECT_LE(framesToConverge(frames), 8u);
			EXPECT_EQ(reversals(frames), 0u);
			EXPECT_TRUE(rests(frames, 12));
		}
	}

	for (const auto &[frames, count] : counts)
		printf("%u changes settled in %zu frames\n", count, frames);
}

TEST_F(CalibratedPicture, IsMeteredAsTheClientAsks)
{
	const auto subject = [](const Control<int32_t> &control, int32_t mode) {
		Imx219 rig;
		rig.set(control, mode);
		const double level = rig.take(backlit(20)).luminanceAt(0.5, 0.55);

		EXPECT_EQ(rig.run(1)[0].metadata.get(control), mode);
		return level;
	};

	const double matrix = subject(controls::AeMeteringMode, controls::MeteringMatrix);
	const double centre = subject(controls::AeMeteringMode, controls::MeteringCentreWeighted);
	const double spot = subject(controls::AeMeteringMode, controls::MeteringSpot);
	printf("a backlit subject: matrix %.3f, centre-weighted %.3f, spot %.3f\n", matrix, centre, spot);

	EXPECT_GT(centre, 3 * matrix);
	EXPECT_GT(spot, centre);
	EXPECT_NEAR(spot, Imx219().take(backlit(1)).luminanceAt(0.5, 0.55), 0.02);
}

TEST(Picture, KeepsItsHighlightsOrItsShadowsOnRequest)
{
	const auto take = [](int32_t constraint) {
		Imx219 rig;
		rig.set(controls::AeConstraintMode, constraint);
		rig.show({ [](double x, double y) {
			return scenes::grey(x < 0.47 ? 0.03 : (x < 0.7 && y < 0.3 ? 1.5 : 0.3));
		} });
		return rig.settle().picture;
	};

	const Photograph normal = take(controls::ConstraintNormal);
	const Photograph darker = take(controls::ConstraintHighlight);
	EXPECT_LT(darker.codesAt(0.6, 0.15)[1], 254);
	EXPECT_LT(darker.luminanceAt(0.8, 0.7), 0.7 * normal.luminanceAt(0.8, 0.7));
	EXPECT_GT(take(controls::ConstraintShadows).luminanceAt(0.3, 0.5), 1.5 * normal.luminanceAt(0.3, 0.5));
}

TEST(Picture, FollowsExposureValue)
{
	Imx219 rig;
	rig.show(scenes::leaves(1));
	const double exposure = rig.settle().exposure();

	for (float stops : { -2.0f, 1.0f, 0.0f }) {
		rig.set(controls::ExposureValue, stops);
		const Rig::Frame frame = rig.settle();

		EXPECT_NEAR(std::log2(frame.exposure() / exposure), stops, 0.1);
		EXPECT_EQ(frame.metadata.get(controls::ExposureValue), stops);
	}
}

TEST(Picture, GetsDigitalGainOnceTheAnalogueGainHasRunOut)
{
	Imx219 rig;
	rig.light = 1.0 / 32;
	const double lit = rig.take(plain(scenes::grey(0.18))).luminanceAt(0.5, 0.5);
	EXPECT_EQ(rig.run(1)[0].metadata.get(controls::DigitalGain), 1.0f);

	rig.light = 1.0 / 100;
	const Rig::Frame dark = rig.settle();
	EXPECT_NEAR(dark.metadata.get(controls::DigitalGain).value(), 100 * 500 * 0.2 / 0.18 / (1759 * dark.gain),
		    0.15);
	EXPECT_NEAR(dark.picture.luminanceAt(0.5, 0.5) / lit, 1.0, 0.1);

	rig.set(controls::AeEnable, false);
	EXPECT_EQ(rig.settle().exposure(), dark.exposure());
	rig.set(controls::AnalogueGain, 2.0f);
	EXPECT_EQ(rig.settle().metadata.get(controls::DigitalGain), 1.0f);
}

TEST(Picture, KeepsAWindowThatIsWithinReachAndTheRoomAsItWas)
{
	const auto room = [](double window) {
		return scenes::Scene(
			[=](double x, double y) { return scenes::grey(x > 0.7 && y < 0.6 ? window : 0.1); });
	};

	Imx219 rig;
	rig.show(room(1.0));
	const Frames frames = rig.run(50);
	const Rig::Frame &early = frames[10], &late = frames.back();

	EXPECT_GE(early.picture.codesAt(0.85, 0.3)[1], 254);
	EXPECT_LE(late.picture.codesAt(0.85, 0.3)[1], 245);
	EXPECT_LE(late.picture.tintAt(0.85, 0.3), 0.1);
	EXPECT_GE(late.picture.luminanceAt(0.3, 0.5), 0.97 * early.picture.luminanceAt(0.3, 0.5));
	EXPECT_TRUE(rests(frames, 10));

	/* Headroom costs noise, so it goes with the window, and if that is out of reach. */
	for (double window : { 0.1, 50.0 }) {
		rig.show(room(window));
		EXPECT_EQ(rig.run(70).back().params.digitalGain, 1.0f) << window;
	}
}

TEST(Picture, OfAWhiteWallIsBrighterThanOneOfAGreyCard)
{
	const auto wall = [](double thing) {
		return Imx219()
			.take({ [=](double x, double y) { return scenes::grey(x < 0.3 && y > 0.6 ? thing : 0.8); } })
			.luminanceAt(0.6, 0.4);
	};
	EXPECT_GT(wall(0.04), 1.3 * wall(0.8));
}

TEST(Picture, OfADimRoomHasNeutralBlacks)
{
	/* As if the black level were two codes too low. */
	Imx219 rig(libcameraTuningFile(), { .real = true, .blackOffsets = { 2, 2, 2 } });
	rig.light = 1.0 / 60;

	const scenes::Colour black = rig.takeWithoutNoise({ [](double x, double) {
						return scenes::grey(x > 0.3 && x < 0.5 ? 0.0 : 0.2);
					} }).codesAt(0.4, 0.5);
	EXPECT_NEAR(black[0], black[1], 3);
	EXPECT_NEAR(black[2], black[1], 3);
}

TEST(Picture, LosesColourNoiseAsTheGainRises)
{
	const TemporaryFile quiet("algorithms: [ rpi.noise: { reference_constant: 0, reference_slope: 0 } ]");
	const auto noise = [](const std::string &file, double light) {
		Imx219 rig(file, { .window = { 1480, 1112, 256, 192, 256, 192, 0, 0 }, .real = true });
		rig.light = light;
		return rig.take(plain(scenes::grey(0.18))).colourNoise();
	};

	EXPECT_NEAR(noise("", 1), noise(quiet.path(), 1), 0.05);

	const double filtered = noise("", 1.0 / 30);
	const double unfiltered = noise(quiet.path(), 1.0 / 30);
	printf("colour noise at a gain near 10: %.1f codes, and %.1f without the filter\n", filtered, unfiltered);
	EXPECT_LT(filtered, unfiltered / 2);
}

TEST(Picture, FollowsSaturationAndBrightnessWithOrWithoutAFile)
{
	for (const std::string &file : { std::string(), libcameraTuningFile() }) {
		const scenes::ChartPatch &red = scenes::chartPatches()[14];
		Imx219 rig(file);
		const Photograph normal = rig.take(scenes::chart());

		rig.set(controls::Saturation, 1.5f);
		EXPECT_GT(rig.run(1)[0].picture.tintAt(red.x, red.y), 1.3 * normal.tintAt(red.x, red.y));
		rig.set(controls::Saturation, 0.0f);
		const Photograph grey = rig.run(1)[0].picture;
		EXPECT_LT(grey.tintAt(red.x, red.y), 0.001);

		rig.set(controls::Brightness, 0.2f);
		EXPECT_NEAR(rig.run(1)[0].picture.codesAt(red.x, red.y)[1], grey.codesAt(red.x, red.y)[1] + 51, 1.5);
	}
}

} /* namespace */

} /* namespace libcamera::padwalk */
