/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of measuring the gain law and the delays
 */

#include "apps/padwalk/calibrate/response.h"

#include <gtest/gtest.h>

#include "simulated_bench.h"

namespace libcamera::padwalk {

namespace {

SimulatedSensor siliconWith(const SensorDescription::Control &codes, const std::function<double(int32_t)> &gain)
{
	SimulatedSensor sensor = SimulatedBench::unknownSilicon();
	sensor.description = unknownSensor(codes);
	sensor.gain = gain;
	sensor.window.width = 96;
	sensor.window.height = 72;
	return sensor;
}

SimulatedSensor smallSilicon()
{
	return siliconWith({ 16, 64, 1, 16 }, [](int32_t code) { return code / 16.0; });
}

/* Over all codes that the handler would use. */
double worstGainError(const SimulatedSensor &sensor, const Tuning &tuning)
{
	const SensorHelper helper(sensor.description, tuning.response.gains);
	double worst = 0.0;
	for (int32_t code = *helper.gainCode(0); code <= *helper.gainCode(HUGE_VAL); code++)
		worst = std::max(worst, std::abs(*helper.gain(code) / sensor.gain(code) - 1));
	return worst;
}

TEST(Response, FindsAnyGainLaw)
{
	const std::pair<SimulatedSensor, std::string> cases[] = {
		{ siliconWith({ 128, 1984, 1, 128 }, [](int32_t code) { return 1 + (code - 128) / 256.0; }),
		  "as (code + 12" },
		{ siliconWith({ 0, 240, 1, 0 }, [](int32_t code) { return 256.0 / (256 - code); }), "as 25" },
		{ siliconWith({ 0, 100, 1, 0 }, [](int32_t code) { return std::pow(10, 0.3 * code / 20); }), " dB" },
		{ siliconWith({ 0, 63, 1, 0 }, [](int32_t code) { return (1 << code / 16) * (1 + code % 16 / 16.0); }),
		  "none of the usual" },
	};

	for (const auto &[sensor, law] : cases) {
		SimulatedBench bench(sensor);
		bench.light = 0.4;
		bench.show(scenes::leaves(1));

		const Result<Outcome> outcome = calibrateResponse({}, bench);
		ASSERT_TRUE(outcome) << outcome.error().message;

		const double error = worstGainError(sensor, outcome->tuning);
		printf("%s; within %.1f%% after %u frames\n", outcome->findings[0].c_str(), 100 * error, bench.frames);
		EXPECT_NE(outcome->findings[0].find(law), std::string::npos);
		EXPECT_LT(error, 0.02);
		EXPECT_LT(outcome->errors[1], std::min(outcome->errors[0], 2.0));
		EXPECT_EQ(outcome->tuning.response.gains.rbegin()->first,
			  sensor.description.controls.at(V4L2_CID_ANALOGUE_GAIN).maximum);
	}
}

TEST(Response, FindsTheDelaysAlsoIfFramesAreDropped)
{
	for (unsigned int exposure = 1; exposure <= 4; exposure++) {
		SimulatedBench bench(smallSilicon());
		bench.sensor.exposureDelay = exposure;
		bench.sensor.gainDelay = 1 + exposure * 2 % 4;
		bench.dropped = exposure % 2 * 0.3;

		const Result<Outcome> outcome = calibrateResponse({}, bench);
		ASSERT_TRUE(outcome) << outcome.error().message;
		EXPECT_EQ(outcome->tuning.response.delays, (std::array{ exposure, bench.sensor.gainDelay }));
	}
}

TEST(Response, FindsHowNoiseGrowsWithLight)
{
	SimulatedBench bench(smallSilicon());
	bench.sensor.window.width = 192;
	bench.show(evenWall());

	/* 0.45 codes of ten bits for each electron. */
	EXPECT_NEAR(calibrateResponse({}, bench)->tuning.noise.slope, std::sqrt(0.45 * 64), 0.5);
}

TEST(Response, EndsTheTableWhereTheGainFalls)
{
	SimulatedBench bench(
		siliconWith({ 16, 255, 1, 16 }, [](int32_t code) { return std::max(code % 128, 16) / 16.0; }));
	bench.light = 0.4;

	const Result<Outcome> outcome = calibrateResponse({}, bench);
	ASSERT_TRUE(outcome) << outcome.error().message;
	EXPECT_EQ(outcome->tuning.response.gains.rbegin()->first, 127);
	EXPECT_LT(worstGainError(bench.sensor, outcome->tuning), 0.02);
}

TEST(Response, ContinuesALawWhereTheSceneIsTooBright)
{
	SimulatedBench bench(siliconWith({ 0, 200, 1, 0 }, [](int32_t code) { return std::pow(10, 0.3 * code / 20); }));

	const Result<Outcome> outcome = calibrateResponse({}, bench);
	ASSERT_TRUE(outcome) << outcome.error().message;
	EXPECT_NE(outcome->findings[1].find("taken to follow the law"), std::string::npos);
	EXPECT_EQ(outcome->tuning.response.gains.rbegin()->first, 200);
	EXPECT_LT(worstGainError(bench.sensor, outcome->tuning), 0.03);
}

TEST(Response, SaysWhatToChange)
{
	const std::pair<std::function<void(SimulatedBench &)>, std::string> cases[] = {
		{ [](SimulatedBench &bench) { bench.light = 0; }, "too dark" },
		{ [](SimulatedBench &bench) { bench.light = 200; }, "too bright" },
		{ [](SimulatedBench &bench) { bench.drift = 1.0005; }, "not steady" },
		{ [](SimulatedBench &bench) { bench.flicker = 100; }, "flicker" },
		{ [](SimulatedBench &bench) { bench.sensor.gain = [](int32_t) { return 1.0; }; }, "hardly changes" },
	};

	for (const auto &[spoil, advice] : cases) {
		SimulatedBench bench(smallSilicon());
		spoil(bench);

		const Error error = calibrateResponse({}, bench).error();
		EXPECT_EQ(error.code, -ERANGE) << advice;
		EXPECT_NE(error.message.find(advice), std::string::npos) << error.message;
	}
}

} /* namespace */

} /* namespace libcamera::padwalk */
