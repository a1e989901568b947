/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of black, shading and colour, and of the pictures that all steps give
 */

#include <algorithm>
#include <sstream>

#include <gtest/gtest.h>

#include "apps/padwalk/calibrate/chart_fit.h"
#include "apps/padwalk/calibrate/dark_frames.h"
#include "apps/padwalk/calibrate/flat_field.h"
#include "apps/padwalk/calibrate/live_steps.h"
#include "apps/padwalk/calibrate/response.h"
#include "apps/padwalk/calibrate/tuning_text.h"

#include "real_frames.h"
#include "simulated_bench.h"

namespace libcamera::padwalk {

namespace {

constexpr Rgb kTrueBlack = { 41.0 / 1024, 41.0 / 1024, 41.0 / 1024 };

void expectRefusal(const Result<Outcome> &outcome, const std::string &advice)
{
	EXPECT_EQ(outcome.code(), -ERANGE) << advice;
	EXPECT_NE(outcome.error().message.find(advice), std::string::npos) << outcome.error().message;
}

Tuning tuningOf(const Result<Outcome> &outcome)
{
	if (!outcome)
		throw std::runtime_error(outcome.error().message);

	/* As the next run would find it. */
	const Result<Tuning> tuning = Tuning::load(TemporaryFile(ownLayoutText(outcome->tuning)).path());
	if (!tuning)
		throw std::runtime_error(tuning.error().message);
	return *tuning;
}

TEST(BlackStep, FindsLevelAndNoise)
{
	SimulatedBench bench;
	bench.light = 0;
	bench.sensor.hotPixels = 1000;

	const Result<Outcome> outcome = calibrateBlack({}, bench);
	const Tuning tuning = tuningOf(outcome);
	for (const uint16_t level : tuning.blackLevel.levels.value())
		EXPECT_NEAR(level, 41 * 64, 4);

	/* Read noise of 0.6 codes, and that of rounding. */
	EXPECT_NEAR(tuning.noise.constant, 64 * std::sqrt(0.36 + 1.0 / 12), 4);
	EXPECT_NEAR(outcome->errors[0], 23, 0.1);
	EXPECT_LT(outcome->errors[1], 0.1);
}

TEST(BlackStep, FindsHotPixelsThatTheFastLevelThenMendsWithOtherFlips)
{
	SimulatedSensor sensor = SimulatedBench::unknownSilicon();
	sensor.window = { 1000, 800, 256, 192, 256, 192, 1, 0 };
	sensor.hotPixels = 600;

	SimulatedBench bench(sensor);
	bench.light = 0;
	const Tuning tuning = tuningOf(calibrateBlack({}, bench));
	EXPECT_GT(tuning.hotPixels.places.size(), 15u);

	sensor.window.hflip = 0;
	sensor.window.vflip = 1;
	const auto specksWith = [&](const std::string &text) {
		const TemporaryFile file(text);
		Rig rig(sensor, file.path());
		rig.show(evenWall());
		rig.set(controls::draft::NoiseReductionMode, controls::draft::NoiseReductionModeFast);

		const scenes::Photograph picture = rig.run(12).back().picture;
		const double usual = picture.codesAt(0.5, 0.5)[1];
		unsigned int count = 0;
		for (unsigned int y = 6; y < picture.height - 6; y++)
			count += std::count_if(&picture.bytes[3 * (y * picture.width + 6)],
					       &picture.bytes[3 * ((y + 1) * picture.width - 6)],
					       [&](uint8_t code) { return code > usual + 50; });
		return count;
	};

	EXPECT_GT(specksWith("version: 1"), 15u);
	EXPECT_EQ(specksWith(ownLayoutText(tuning)), 0u);
}

TEST(BlackStep, RefusesLight)
{
	/* The second shows only against a short exposure, as it is even and grey. */
	for (const double light : { 0.3, 0.001 }) {
		SimulatedBench bench;
		bench.optics = { 5000, light > 0.1, light > 0.1 };
		bench.show(evenWall());
		bench.light = light;
		expectRefusal(calibrateBlack({}, bench), "light is getting in");
	}
}

TEST(BlackStep, TakesARealDarkFrameAndNoPicture)
{
	if (!std::filesystem::exists(scenes::sharedFile("picture")))
		GTEST_SKIP() << scenes::sharedFile("picture") << " is not there";

	const auto outcomeOf = [](const std::string &name) {
		const std::string bytes =
			scenes::outputOf("xz -dc \"$FILE\"", scenes::sharedFile("picture/infinite-isp/" + name +
										"-1920x1080-bggr12.raw.xz"));
		const RawFile file = *bareRawFile(bytes, PixelFormat::fromString("SBGGR12"), { 1920, 1080 }, 0);
		return calibrateBlack({}, { file }, { file }, {});
	};

	const Tuning tuning = tuningOf(outcomeOf("dark"));
	EXPECT_TRUE(std::ranges::none_of(tuning.hotPixels.places, [](const Point &place) { return place.x == 1919; }));
	expectRefusal(outcomeOf("chart"), "light is getting in");
}

TEST(ShadingStep, HoldsForAnyFlipsAndUnderFlicker)
{
	SimulatedSensor flipped = SimulatedBench::unknownSilicon();
	flipped.window.hflip = flipped.window.vflip = 1;

	SimulatedBench plain, turned(flipped);
	turned.flicker = 120;
	const Tuning first = tuningOf(calibrateShading({}, plain));
	const Result<Outcome> second = calibrateShading(first, turned);

	EXPECT_LT(second->errors[0], 4.0);
	EXPECT_LT(second->errors[1], 4.0);
	EXPECT_EQ(tuningOf(second).lensShading.tables[0].size(), 1u);
}

TEST(ShadingStep, SaysWhatToChange)
{
	const auto shadingOf = [](const std::function<double(double, double)> &level, int32_t lines = 600) {
		SimulatedBench bench;
		bench.show({ [&](double x, double y) { return scenes::grey(level(x, y)); } });
		return calibrateShading({}, { bench.frameAt({ lines, 0 }) }, kTrueBlack);
	};
	const auto even = [](double, double) { return 0.5; };

	EXPECT_TRUE(shadingOf(even));
	expectRefusal(shadingOf(even, 1500), "clipped at the");
	expectRefusal(shadingOf(even, 30), "too dark");
	expectRefusal(shadingOf([](double x, double) { return 0.35 + 0.25 * x; }), "not even: its right");
	expectRefusal(shadingOf([](double x, double y) { return x < 0.3 && y > 0.7 ? 0.42 : 0.5; }),
		      "shadows or bands of flicker, most at the bottom left");
	expectRefusal(shadingOf([](double x, double y) {
			      return 0.5 - 0.25 * std::exp(-12 * std::pow(std::hypot(x - 0.5, y - 0.5), 2));
		      }),
		      "brighter than its middle");
}

TEST(ColourStep, SaysWhatToChange)
{
	SimulatedBench bench;
	bench.optics.shading = 0;
	const auto colourOf = [&](const scenes::Scene &scene, int32_t lines, const Tuning &before = {},
				  std::optional<unsigned int> kelvin = {}) {
		bench.show(scene);
		return calibrateColour(before, { bench.frameAt({ lines, 0 }) }, kTrueBlack, kelvin);
	};

	expectRefusal(colourOf(scenes::leaves(1), 400), "no chart");
	expectRefusal(colourOf(scenes::chart(), 1200), "the chart is clipped");

	const Tuning first = tuningOf(colourOf(scenes::chart(), 400, {}, 5000));
	bench.optics.temperature = 3000;
	expectRefusal(colourOf(scenes::chart(), 400, first, 7000), "redder than the one of 5000 K");
}

TEST(Steps, ReplaceWhatIsAnotherModulesAndKeepTheRest)
{
	SimulatedBench bench;
	const Tuning published = *Tuning::load(libcameraTuningFile());

	Tuning tuning = tuningOf(calibrateShading(published, bench));
	EXPECT_EQ(tuning.lensShading.tables[0].size(), 1u);
	EXPECT_EQ(tuning.ccm.matrices.size(), published.ccm.matrices.size());

	bench.show(scenes::chart());
	tuning = tuningOf(calibrateColour(tuning, bench, 5000));
	EXPECT_EQ(tuning.ccm.matrices.size(), 1u);
	EXPECT_EQ(tuning.lensShading.tables[0].size(), 1u);
	EXPECT_NEAR(tuning.lensShading.tables[0].begin()->first, 5000, 100);
	EXPECT_EQ(tuning.tone.curve.size(), published.tone.curve.size());
	EXPECT_EQ(tuning.noise, published.noise);
}

/* With the filters of a \a camera of rawtoaces-data, or else an imx219's. Nobody tells the lights' temperatures. */
void expectTrueColours(const std::string &camera)
{
	const auto filtersAt = [&](unsigned int kelvin) {
		return camera.empty() ? "0 0 0 0 0 0 0 0 0"
				      : scenes::outputOf(concat("\"$PADWALK_FILTERS\" \"$FILE\" ", kelvin), camera);
	};

	SimulatedBench bench;
	bench.light = 0;
	Tuning tuning = tuningOf(calibrateBlack({}, bench));
	bench.light = 0.4;
	if (camera.empty())
		tuning = tuningOf(calibrateResponse(tuning, bench));

	for (const bool isChart : { false, true }) {
		for (const unsigned int kelvin : { 2800, 6500 }) {
			std::istringstream numbers(filtersAt(kelvin));
			for (auto &row : bench.optics.filters)
				numbers >> row[0] >> row[1] >> row[2];

			bench.optics.temperature = kelvin;
			bench.show(isChart ? scenes::chart() : evenWall());
			tuning = tuningOf(isChart ? calibrateColour(tuning, bench, {})
						  : calibrateShading(tuning, bench));
		}
	}

	const TemporaryFile file(ownLayoutText(tuning));
	Rig rig(bench.sensor, file.path());
	rig.setTemperature(4000);
	rig.setFilters(filtersAt(4000));
	rig.show(scenes::chart());

	const scenes::Photograph picture = rig.run(20).back().picture;
	printf("CIEDE2000 %.1f, corners within %.1f%% %s\n", picture.chartError(), 100 * picture.cornerError(),
	       std::filesystem::path(camera).filename().c_str());
	EXPECT_LE(picture.chartError(), 3.0);
	EXPECT_LE(picture.cornerError(), 0.05);
}

TEST(Steps, UnderTwoLightsGiveTrueColoursUnderAThird)
{
	expectTrueColours({});
}

TEST(Steps, DoSoWithMeasuredSensitivities)
{
	if (!std::filesystem::exists(scenes::sharedFile("picture")))
		GTEST_SKIP() << scenes::sharedFile("picture") << " is not there";

	for (const char *camera : { "Arashi_Vision_Insta360_X5", "Canon_PowerShot_S90", "Nikon_D70" })
		expectTrueColours(scenes::sharedFile(concat("picture/spectra/camera/", camera, "_380_780_5.json")));
}

} /* namespace */

} /* namespace libcamera::padwalk */
