/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of exposure and black on sensors of which nothing is known
 */

#include <cmath>
#include <random>
#include <stdio.h>
#include <stdlib.h>

#include <gtest/gtest.h>

#include "rig.h"

namespace libcamera::padwalk {

namespace {

/* One of the kinds of gain that drivers of Linux have, or a coarser one. */
SimulatedSensor randomSensor(std::mt19937 &random, std::string &name)
{
	const auto pick = [&](std::initializer_list<double> values) {
		return values.begin()[random() % values.size()];
	};
	const auto codes = [](double min, double max, double byDefault) {
		return unknownSensor({ std::lround(min), std::lround(max), 1, std::lround(byDefault) });
	};

	SimulatedSensor sensor;
	const unsigned int kind = random() % 8;
	if (kind == 0) {
		const double unity = pick({ 1, 16, 32, 128, 256, 1024 });
		sensor = { codes(unity, unity * pick({ 8, 15.5, 16, 32, 64 }), unity),
			   [=](int32_t code) { return code / unity; } };
	} else if (kind == 1) {
		const double unity = pick({ 16, 32, 128 });
		const double min = pick({ 0, 1 });
		const double max = unity * pick({ 16, 32, 64 }) - 1;
		sensor = { codes(min, max, unity * pick({ 1, 1, 2.5 })),
			   [=](int32_t code) { return std::max(code, 1) / unity; } };
	} else if (kind == 2) {
		const double steps = pick({ 8, 16, 64 });
		sensor = { codes(0, steps * pick({ 7, 15, 31 }), 0), [=](int32_t code) { return 1 + code / steps; } };
	} else if (kind <= 4) {
		const double pole = pick({ 64, 256, 512, 1024, 2048 });
		sensor = { codes(0, pole - pole / pick({ 8, 10.67, 16, 22.3 }), 0),
			   [=](int32_t code) { return pole / (pole - code); } };
	} else if (kind <= 6) {
		const double step = pick({ 0.1, 0.3, 0.375, 0.7 });
		sensor = { codes(0, pick({ 18, 24, 30, 48, 72 }) / step, 0),
			   [=](int32_t code) { return std::pow(10.0, code * step / 20); } };
	} else {
		sensor = { codes(0, pick({ 47, 63, 79 }), 0),
			   [](int32_t code) { return (1 << code / 16) * (1 + code % 16 / 16.0); } };
	}

	sensor.exposureDelay = 1 + random() % 3;
	sensor.gainDelay = 1 + random() % 3;
	sensor.blackLevel = static_cast<double>(random() % 81) / 1024;
	sensor.badFrames = random() % 4;
	sensor.hotPixels = random() % 200;
	sensor.real = true;

	const SensorDescription::Control &gain = sensor.description.controls.at(V4L2_CID_ANALOGUE_GAIN);
	name = concat("kind ", kind, ", codes ", gain.minimum, " to ", gain.maximum, " for ", sensor.gain(gain.maximum),
		      ", delays ", sensor.exposureDelay, ' ', sensor.gainDelay, ", black ", sensor.blackLevel * 1024);
	return sensor;
}

scenes::Scene withDarkArea(const scenes::Scene &scene)
{
	return { [&](double x, double y) {
		return x > 0.1 && x < 0.26 && y > 0.6 && y < 0.8 ? scenes::grey(0) : scene.at(x, y);
	} };
}

/* In codes of ten bits. */
double blackError(const Rig::Frame &frame, const SimulatedSensor &sensor)
{
	double error = 0.0;
	for (size_t c = 0; c < sensor.blackOffsets.size(); c++)
		error = std::max(error, std::abs(1024 * (frame.params.blackLevels[c] - sensor.blackLevel) -
						 sensor.blackOffsets[c]));
	return error;
}

/* In stops: the most by which a frame has gone past the last exposure, coming from the first. */
double overshoot(const Frames &frames)
{
	const auto stops = [&](const Rig::Frame &frame) {
		return std::log2(frame.exposure() / frames.back().exposure());
	};

	double most = 0.0;
	for (const Rig::Frame &frame : frames)
		most = std::max(most, -std::copysign(1.0, stops(frames.front())) * stops(frame));
	return most;
}

std::string historyOf(const Frames &frames)
{
	std::string text;
	for (const Rig::Frame &frame : frames)
		text += concat(' ', std::lround(frame.exposure()));
	return text;
}

TEST(UnknownSensors, SettleWithinTwelveFramesAndShowTheirBlack)
{
	const char *seed = getenv("PADWALK_SEED");
	std::mt19937 random(seed ? strtoul(seed, nullptr, 10) : 1);
	std::map<size_t, unsigned int> counts;
	double worstBlack = 0.0;
	double worstOvershoot = 0.0;

	for (unsigned int number = 0; number < 200; number++) {
		std::string name;
		const SimulatedSensor sensor = randomSensor(random, name);
		Rig rig(sensor);
		rig.show(withDarkArea(scenes::leaves(number)));
		rig.setTemperature(2800 + random() % 4000);

		/* From four stops brighter than the default exposure suits to three darker, and then four either way.
		 */
		const double first = std::exp2(2.7 - static_cast<double>(random() % 700) / 100);
		for (const double light : { first, first > 0.6 ? first / 16 : first * 16 }) {
			rig.light = light;
			const Frames frames = rig.run(24);
			SCOPED_TRACE(
				concat("sensor ", number, " of ", name, "; light ", light, ':', historyOf(frames)));

			counts[framesToConverge(frames)]++;
			worstBlack = std::max(worstBlack, blackError(frames.back(), sensor));
			worstOvershoot = std::max(worstOvershoot, overshoot(frames));

			EXPECT_LE(framesToConverge(frames), 12u);
			EXPECT_LE(overshoot(frames), 0.5);
			EXPECT_TRUE(rests(frames, 20));
			EXPECT_EQ(frames.back().metadata.get(controls::AeState), controls::AeStateConverged);
			EXPECT_LE(blackError(frames.back(), sensor), 3.0);
		}
	}

	for (const auto &[frames, count] : counts)
		printf("%u changes settled in %zu frames\n", count, frames);
	printf("exposure overshot by at most %.2f stops; black was within %.1f codes\n", worstOvershoot, worstBlack);
}

SimulatedSensor sensorWithBlack(unsigned int code)
{
	return { .description = unknownSensor({ 16, 248, 1, 16 }),
		 .gain = [](int32_t gain) { return gain / 16.0; },
		 .blackLevel = code / 1024.0,
		 .real = true };
}

TEST(Black, IsFoundInADarkAreaAndKeptWithoutIt)
{
	for (unsigned int code : { 0, 16, 42, 50, 64, 80 }) {
		const SimulatedSensor sensor = sensorWithBlack(code);
		Rig rig(sensor);
		rig.set(controls::AeEnable, false);
		rig.light = 0.4;

		rig.show(withDarkArea(scenes::leaves(1)));
		EXPECT_LE(blackError(rig.run(2).back(), sensor), 1.0) << code;
		rig.show(scenes::leaves(2));
		EXPECT_LE(blackError(rig.run(60).back(), sensor), 1.5) << code;
	}
}

TEST(Black, OfEachColourIsFoundWithoutADarkAreaWhenTheExposureChanges)
{
	for (unsigned int code : { 16, 50, 72 }) {
		SimulatedSensor sensor = sensorWithBlack(code);
		sensor.blackOffsets = { 0, 5, 2 };
		Rig rig(sensor);
		rig.show(scenes::tiles({ 0.1, 0.18, 0.25, 0.3 }));

		const Rig::Frame frame = rig.settle();
		EXPECT_LE(blackError(frame, sensor), 1.5) << code;
		EXPECT_NEAR(frame.metadata.get(controls::SensorBlackLevels).value()[3], 64 * (code + 2), 96) << code;
	}
}

TEST(Black, RecoversFromFramesThatAreCutShort)
{
	const SimulatedSensor sensor = sensorWithBlack(50);
	Rig rig(sensor);
	rig.show(withDarkArea(scenes::leaves(1)));
	rig.settle();

	for (unsigned int count : { 1, 10 }) {
		for (unsigned int rows : { 100, 40, 13 }) {
			rig.missingRows = rows;
			rig.run(count);
			rig.missingRows = 0;
			EXPECT_LE(blackError(rig.run(3).back(), sensor), 1.5)
				<< count << " without " << rows << " rows";
		}
	}
}

} /* namespace */

} /* namespace libcamera::padwalk */
