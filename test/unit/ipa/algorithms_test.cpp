/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of the IPA module's algorithms, on simulated scenes
 */

#include <cmath>

#include <libcamera/control_ids.h>

#include <gtest/gtest.h>

#include "padwalk/settings/white_offsets.h"

#include "rig.h"

namespace libcamera::padwalk {

namespace {

constexpr double kTarget = 0.2;

constexpr unsigned int kThreeQuarters = 27;
static_assert(IspParams::toneInput(kThreeQuarters) == 0.75f);

const scenes::Scene kTiles = scenes::tiles({ 0.02, 0.05, 0.1, 0.18, 0.18, 0.25, 0.3, 0.36 });

/* Changes the light by four stops and back. */
void expectConvergence(const SimulatedSensor &sensor, const scenes::Scene &scene, unsigned int mostReversals,
		       double level = kTarget)
{
	for (double bright : { 1.0, 8.0 }) {
		Rig rig(sensor);
		rig.show(scene);
		rig.light = bright;
		rig.settle();

		for (double light : { bright / 16, bright }) {
			SCOPED_TRACE(testing::Message() << "light " << light);
			rig.light = light;
			const Frames frames = rig.run(60);

			EXPECT_LE(framesToConverge(frames), 20u);
			EXPECT_LE(reversals(frames), mostReversals);
			EXPECT_NEAR(frames.back().level, level, 0.02);
			EXPECT_EQ(frames.back().metadata.get(controls::AeState), controls::AeStateConverged);
		}
	}
}

TEST(Agc, ReportsItsModesAndStateWithTheFrameThatHasThem)
{
	Rig rig;
	const Rig::Frame settled = rig.settle();

	rig.set(controls::ExposureValue, 1.0f);
	for (const Rig::Frame &frame : rig.run(2)) {
		EXPECT_EQ(frame.metadata.get(controls::ExposureValue), 0.0f);
		EXPECT_EQ(frame.metadata.get(controls::AeState), controls::AeStateConverged);
	}
	EXPECT_EQ(rig.run(1)[0].metadata.get(controls::AeState), controls::AeStateSearching);
	EXPECT_GT(rig.settle().exposure(), 1.5 * settled.exposure());

	rig.set(controls::AeEnable, false);
	rig.set(controls::ExposureTime, 1000);
	for (const Rig::Frame &frame : rig.run(4)) {
		const bool isManual = frame.metadata.get(controls::ExposureTime).value() < 1020;
		EXPECT_EQ(frame.metadata.get(controls::ExposureTimeMode) == controls::ExposureTimeModeManual, isManual);
		EXPECT_EQ(frame.metadata.get(controls::AeState) == controls::AeStateIdle, isManual);
	}
}

TEST(Module, GoesOnFromTheStateOfAnother)
{
	for (const bool manual : { false, true }) {
		Rig rig({ .hasLens = true });
		rig.light = 0.1;
		rig.cast = { 1.3, 1.0, 0.6 };
		rig.focus = 400;
		rig.set(controls::ExposureTime, 77);
		rig.run(80);
		rig.set(controls::AeEnable, !manual);
		const Rig::Frame before = rig.settle();

		rig.replaceModule();
		for (const Rig::Frame &frame : rig.run(10)) {
			EXPECT_EQ(frame.exposure(), before.exposure());
			EXPECT_EQ(frame.lens, before.lens);
			EXPECT_NEAR(frame.params.gains[2], before.params.gains[2], 0.02);
		}

		rig.light = 0.4;
		EXPECT_NEAR(rig.run(10).back().exposure() / before.exposure(), manual ? 1.0 : 0.25, 0.03);
	}
}

SimulatedSensor linearSensor()
{
	return { unknownSensor({ 16, 248, 1, 16 }), [](int32_t code) { return code / 16.0; } };
}

TEST(Exposure, FollowsFourStopsWithoutTurningBack)
{
	expectConvergence({}, kTiles, 0);
	expectConvergence({}, scenes::tiles({ 0.18 }), 0);

	/* Beside that black, the rest is white. */
	expectConvergence({}, scenes::tiles({ 0.0, 0.0, 0.2, 0.3, 0.3, 0.3 }), 0, 1.4 * kTarget);
}

TEST(Exposure, FollowsFourStopsWithALampInThePicture)
{
	/* A twelfth of the picture is white, and counts as 1.8 times the target. */
	expectConvergence({}, scenes::tiles({ 0.04, 0.06, 0.08, 0.1, 0.1, 0.1, 0.12, 0.14, 0.16, 0.1, 0.1, 50.0 }), 0,
			  kTarget + (1 - 1.8 * kTarget) / 12);
}

TEST(Exposure, ConvergesOnUnknownSensors)
{
	expectConvergence(linearSensor(), kTiles, 0);

	/* Steps of 0.3 dB over a wider range than is assumed. */
	expectConvergence(
		{ unknownSensor({ 0, 100, 1, 0 }), [](int32_t code) { return std::pow(10.0, code * 0.015); } }, kTiles,
		2);

	expectConvergence({ .description = unknownSensor({ 0, 232, 1, 0 }) }, kTiles, 2);
}

TEST(Exposure, ToleratesASensorAFrameSlowerThanAssumed)
{
	SimulatedSensor sensor = linearSensor();
	sensor.exposureDelay = 3;
	sensor.gainDelay = 2;

	expectConvergence(sensor, kTiles, 0);
}

TEST(Exposure, WorksWithWhicheverControlsTheSensorHas)
{
	for (uint32_t missing :
	     { V4L2_CID_PIXEL_RATE, V4L2_CID_HBLANK, V4L2_CID_VBLANK, V4L2_CID_EXPOSURE, V4L2_CID_ANALOGUE_GAIN }) {
		SimulatedSensor sensor;
		sensor.description.controls.erase(missing);
		Rig rig(sensor);
		rig.light = 0.5;

		EXPECT_NEAR(rig.settle().level, kTarget, 0.015) << std::hex << missing;
	}
}

TEST(Exposure, IsIdleOnASensorWithoutControls)
{
	SimulatedSensor sensor;
	sensor.description.controls.clear();
	const Rig::Frame frame = Rig(sensor).settle();

	EXPECT_EQ(frame.metadata.get(controls::AeState), controls::AeStateIdle);
	EXPECT_FALSE(frame.metadata.get(controls::ExposureTime));
	EXPECT_TRUE(exposureControls(sensor.description, SensorHelper(sensor.description)).empty());
}

TEST(Exposure, RestsAtItsLimitsAndComesBack)
{
	Rig rig;

	rig.light = 0.0;
	Rig::Frame frame = rig.settle();
	EXPECT_EQ(frame.lines, 1759);
	EXPECT_NEAR(frame.gain, 256.0 / 24, 1e-6);
	EXPECT_EQ(frame.metadata.get(controls::AeState), controls::AeStateConverged);

	rig.light = 1e4;
	frame = rig.settle();
	EXPECT_EQ(frame.exposure(), 4.0);
	EXPECT_EQ(frame.metadata.get(controls::AeState), controls::AeStateConverged);

	rig.light = 1.0;
	EXPECT_NEAR(rig.settle().level, kTarget, 0.015);
}

TEST(Exposure, IgnoresSmallChangesOfLight)
{
	Rig rig;
	const double exposure = rig.settle().exposure();

	for (unsigned int i = 0; i < 40; i++) {
		rig.light = 1.0 + 0.03 * std::sin(i);
		EXPECT_EQ(rig.run(1)[0].exposure(), exposure);
	}
}

TEST(Exposure, ReportsWhatEachFrameGot)
{
	Rig rig;

	for (double light : { 1.0, 0.05, 4.0 }) {
		rig.light = light;

		for (const Rig::Frame &frame : rig.run(15)) {
			const ControlList &metadata = frame.metadata;
			EXPECT_NEAR(metadata.get(controls::ExposureTime).value(), frame.lines * kImx219LineTime, 1);
			EXPECT_NEAR(metadata.get(controls::AnalogueGain).value(), frame.gain, 1e-4);
			EXPECT_EQ(metadata.get(controls::FrameDuration), 33327);
		}
	}
}

TEST(Exposure, TakesManualValuesFromTheFirstFrame)
{
	Rig rig;
	rig.set(controls::AeEnable, false);
	rig.set(controls::ExposureTime, 10000);
	rig.set(controls::AnalogueGain, 2.0f);

	for (const Rig::Frame &frame : rig.run(10)) {
		EXPECT_EQ(frame.lines, 529);
		EXPECT_EQ(frame.gain, 2.0);
		EXPECT_EQ(frame.metadata.get(controls::AeState), controls::AeStateIdle);
	}
}

TEST(Exposure, IgnoresManualValuesInAutomaticMode)
{
	Rig rig;
	const double exposure = rig.settle().exposure();

	rig.set(controls::ExposureTime, 100);
	rig.set(controls::AnalogueGain, 8.0f);
	for (const Rig::Frame &frame : rig.run(10))
		EXPECT_EQ(frame.exposure(), exposure);
}

TEST(Exposure, MakesUpForOneManualValueWithTheOther)
{
	Rig rig;
	rig.set(controls::ExposureTimeMode, controls::ExposureTimeModeManual);
	rig.set(controls::ExposureTime, 2000);
	Rig::Frame frame = rig.settle();
	EXPECT_EQ(frame.lines, 106);
	EXPECT_NEAR(frame.level, kTarget, 0.015);

	rig.set(controls::ExposureTimeMode, controls::ExposureTimeModeAuto);
	rig.set(controls::AnalogueGainMode, controls::AnalogueGainModeManual);
	rig.set(controls::AnalogueGain, 2.0f);
	frame = rig.settle();
	EXPECT_EQ(frame.gain, 2.0);
	EXPECT_NEAR(frame.level, kTarget, 0.015);
}

TEST(Exposure, FreezesWhenSwitchedOffAndResumes)
{
	Rig rig;
	const double exposure = rig.settle().exposure();

	rig.set(controls::AeEnable, false);
	rig.light = 0.25;
	EXPECT_EQ(rig.settle().exposure(), exposure);

	rig.set(controls::AeEnable, true);
	EXPECT_NEAR(rig.settle().exposure() / exposure, 4.0, 0.3);
}

TEST(Exposure, AndWhiteStartFromWhereTheyLastRested)
{
	const auto light = [](Rig &rig) {
		rig.light = 6.0;
		rig.cast = { 0.5, 1.0, 0.7 };
	};

	Rig before;
	light(before);
	EXPECT_GT(before.run(1)[0].level, 0.8);
	const Rig::Frame settled = before.settle();

	Rig rig({ .last = before.state().rest });
	light(rig);
	const Rig::Frame first = rig.run(1)[0];
	EXPECT_EQ(first.lines, settled.lines);
	EXPECT_NEAR(first.params.gains[0], 2.0, 0.03);

	/* What a client leaves unsaid does not depend on the client before it. */
	Rig manual({ .last = before.state().rest });
	manual.set(controls::AeEnable, false);
	manual.set(controls::AwbEnable, false);
	const Rig::Frame frame = manual.run(1)[0];
	EXPECT_EQ(frame.lines, 1600);
	EXPECT_EQ(frame.params.gains[0], 1.0f);
}

TEST(Exposure, ThatAClientHasSetIsNotKeptForTheNext)
{
	Rig rig;
	rig.set(controls::ExposureValue, 1.0f);
	rig.settle();
	EXPECT_TRUE(std::isnan(rig.state().rest.exposure));

	rig.set(controls::ExposureValue, 0.0f);
	rig.settle();
	EXPECT_FALSE(std::isnan(rig.state().rest.exposure));

	rig.set(controls::AnalogueGainMode, controls::AnalogueGainModeManual);
	rig.settle();
	EXPECT_TRUE(std::isnan(rig.state().rest.exposure));
}

TEST(RawStream, HasTheBlackAndTheWhiteOfItsFirstFrame)
{
	for (const IpaTask task : { IpaTask::Expose, IpaTask::Describe }) {
		Rig rig({ .task = task });
		rig.light = 0.3;
		rig.cast = { 0.5, 1.0, 0.8 };
		const ControlList metadata = rig.run(1)[0].metadata;

		EXPECT_EQ(metadata.get(controls::SensorBlackLevels).value()[0], 4096);
		EXPECT_NEAR(metadata.get(controls::ColourGains).value()[0], 2.0, 0.04);
		EXPECT_NEAR(metadata.get(controls::ColourGains).value()[1], 1.25, 0.03);
		EXPECT_FALSE(metadata.contains(controls::Gamma.id()));
		EXPECT_EQ(metadata.contains(controls::AeState.id()), task == IpaTask::Expose);
	}
}

TEST(RawStream, WhiteSuitsItsOwnSamplesWhereShadingTablesTintTheMiddle)
{
	const TemporaryFile file("version: 2\n"
				 "shading: [{ct: 5000, red: [[1.5, 1.5], [1.5, 1.5]], green: [[1, 1], [1, 1]], "
				 "blue: [[1.2, 1.2], [1.2, 1.2]]}]");
	Rig rig({ .task = IpaTask::Expose }, file.path());
	rig.light = 0.3;
	rig.cast = { 0.5, 1.0, 0.8 };
	const ControlList metadata = rig.run(1)[0].metadata;

	EXPECT_NEAR(metadata.get(controls::ColourGains).value()[0], 2.0, 0.04);
	EXPECT_NEAR(metadata.get(controls::ColourGains).value()[1], 1.25, 0.03);
}

TEST(FrameDuration, StretchesInTheDarkAsFarAsAllowed)
{
	Rig rig;
	rig.set(controls::FrameDurationLimits, std::array<int64_t, 2>{ 20000, 100000 });
	EXPECT_NEAR(rig.settle().metadata.get(controls::FrameDuration).value(), 20000, kImx219LineTime);

	rig.light = 1.0 / 32;
	const Rig::Frame frame = rig.settle();
	EXPECT_EQ(frame.vblank, 4810);
	EXPECT_GT(frame.lines, 5200);
	EXPECT_NEAR(frame.level, kTarget, 0.015);

	rig.set(controls::FrameDurationLimits, std::array<int64_t, 2>{ 0, 0 });
	EXPECT_EQ(rig.settle().vblank, 1283);
}

TEST(FrameDuration, YieldsToAManualExposureUnlessLimited)
{
	Rig rig;
	rig.set(controls::AeEnable, false);
	rig.set(controls::ExposureTime, 100000);
	EXPECT_EQ(rig.settle().lines, 5290);

	rig.set(controls::FrameDurationLimits, std::array<int64_t, 2>{ 33333, 33333 });
	EXPECT_EQ(rig.settle().lines, 1759);
}

TEST(WhiteBalance, MakesGreyNeutral)
{
	Rig rig;
	std::vector<int32_t> temperatures;

	for (const scenes::Colour &cast : { scenes::Colour{ 1.5, 1.0, 0.4 }, { 0.6, 1.0, 0.6 }, { 0.4, 1.0, 1.3 } }) {
		rig.cast = cast;
		const Rig::Frame frame = rig.settle();
		const auto [red, green, blue] = frame.params.gains;

		EXPECT_NEAR(red / green * cast[0], 1.0, 0.01);
		EXPECT_NEAR(blue / green * cast[2], 1.0, 0.01);
		EXPECT_FLOAT_EQ(frame.metadata.get(controls::ColourGains).value()[0], red / green);
		temperatures.push_back(frame.metadata.get(controls::ColourTemperature).value());
	}

	EXPECT_LT(temperatures[0], temperatures[1]);
	EXPECT_LT(temperatures[1], temperatures[2]);
}

TEST(WhiteBalance, OffsetsMoveTheGainsAndNotTheEstimate)
{
	Rig rig;
	rig.cast = { 0.6, 1.0, 0.6 };
	const Rig::Frame neutral = rig.settle();

	const auto expectChange = [&](float tint, float warmth, double red, double blue) {
		rig.set(kTint, tint);
		rig.set(kWarmth, warmth);

		for (const Rig::Frame &frame : { rig.run(1)[0], rig.settle() }) {
			const auto gains = frame.metadata.get(controls::ColourGains).value();
			EXPECT_NEAR(gains[0] * 0.6, red, 0.02);
			EXPECT_NEAR(gains[1] * 0.6, blue, 0.02);
			EXPECT_NEAR(frame.params.gains[0] / frame.params.gains[1], gains[0], 1e-4);
			EXPECT_NEAR(frame.metadata.get(controls::ColourTemperature).value(),
				    neutral.metadata.get(controls::ColourTemperature).value(), 100);
		}
	};

	expectChange(0, 1, 1.22, 0.82);
	expectChange(-1, 0, 0.86, 0.86);
	expectChange(0, 0, 1, 1);
}

TEST(WhiteBalance, LeavesOutALampAndHoldsInTheDark)
{
	Rig rig;
	rig.show(scenes::tiles({ 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 50.0 }));
	rig.cast = { 0.5, 1.0, 0.5 };
	EXPECT_NEAR(rig.settle().params.gains[0], 2.0, 0.06);

	rig.light = 0.0;
	EXPECT_NEAR(rig.settle().metadata.get(controls::ColourGains).value()[0], 2.0, 0.06);
}

TEST(WhiteBalance, TakesManualGainsOnlyWhenSwitchedOff)
{
	Rig rig;
	rig.set(controls::ColourGains, std::array{ 1.5f, 2.5f });
	EXPECT_EQ(rig.run(1)[0].params.gains[0], 1.0f);

	rig.set(controls::AwbEnable, false);
	rig.set(controls::ColourGains, std::array{ 1.5f, 100.0f });
	EXPECT_EQ(rig.settle().params.gains, (std::array{ 1.5f, 1.0f, kMaxColourGain }));

	rig.set(controls::ColourGains, std::array{ NAN, 1.0f });
	EXPECT_EQ(rig.settle().params.gains[0], 1.5f);
}

TEST(WhiteBalance, KeepsToTheLightsOfItsMode)
{
	Rig rig({ .real = true }, libcameraTuningFile());
	rig.setTemperature(4300);

	for (const auto &[mode, kelvin] :
	     { std::pair<int32_t, int32_t>(controls::AwbIncandescent, 3000), { controls::AwbDaylight, 5500 } }) {
		rig.set(controls::AwbMode, mode);
		const ControlList metadata = rig.settle().metadata;
		EXPECT_EQ(metadata.get(controls::AwbMode), mode);
		EXPECT_NEAR(metadata.get(controls::ColourTemperature).value(), kelvin, 150);
	}

	rig.set(controls::AwbMode, controls::AwbFluorescent);
	EXPECT_LE(rig.settle().picture.tintAt(0.5, 0.5), 0.1);
}

TEST(WhiteBalance, TakesAColourTemperatureOnlyWhenSwitchedOff)
{
	Rig rig({ .real = true }, libcameraTuningFile());
	rig.setTemperature(3000);
	rig.settle();

	rig.set(controls::ColourTemperature, 6500);
	EXPECT_LT(rig.run(1)[0].metadata.get(controls::ColourTemperature), 3500);

	rig.set(controls::AwbEnable, false);
	rig.set(controls::ColourTemperature, 6500);
	const Rig::Frame warm = rig.settle();
	EXPECT_EQ(warm.metadata.get(controls::ColourTemperature), 6500);
	EXPECT_GT(warm.picture.codesAt(0.5, 0.5)[0], 1.5 * warm.picture.codesAt(0.5, 0.5)[2]);
}

TEST(Exposure, SharesOutTimeAndGainByItsMode)
{
	const auto settled = [](int32_t mode) {
		Rig rig;
		rig.light = 1.0 / 8;
		rig.set(controls::AeExposureMode, mode);
		const Rig::Frame frame = rig.settle();
		EXPECT_EQ(frame.metadata.get(controls::AeExposureMode), mode);
		EXPECT_NEAR(frame.level, kTarget, 0.02) << mode;
		return frame;
	};

	EXPECT_GT(settled(controls::ExposureShort).gain, 10.0);
	EXPECT_NEAR(settled(controls::ExposureNormal).lines * kImx219LineTime, 33250, 100);
	EXPECT_LT(settled(controls::ExposureLong).gain, 1.02);
}

TEST(Lux, FollowsTheLightAndNotTheExposure)
{
	const TemporaryFile file("algorithms: [ rpi.lux: { reference_shutter_speed: 9452, reference_gain: 1, "
				 "reference_lux: 1000, reference_Y: 11796 } ]");
	Rig rig({}, file.path());

	for (double light : { 1.0, 0.05, 12.0 }) {
		rig.light = light;
		EXPECT_NEAR(rig.settle().metadata.get(controls::Lux).value() / light, 1000, 30) << light;
	}
}

TEST(Detail, TakesItsLevelAndItsSharpeningFromTheClient)
{
	using namespace controls::draft;

	Rig rig;
	rig.light = 1.0 / 30;
	const IspParams usual = rig.settle().params;
	EXPECT_TRUE(usual.levelFollowsTime && usual.correctDefects);
	EXPECT_EQ(usual.denoise.strength, 1.0f);

	for (const auto &[mode, level] : { std::pair(NoiseReductionModeFast, IspLevel::Fast),
					   { NoiseReductionModeMinimal, IspLevel::Fine },
					   { NoiseReductionModeHighQuality, IspLevel::Best },
					   { NoiseReductionModeOff, IspLevel::Best } }) {
		rig.set(NoiseReductionMode, int32_t{ mode });
		const Rig::Frame frame = rig.run(1)[0];

		EXPECT_EQ(frame.metadata.get(NoiseReductionMode), mode);
		EXPECT_EQ(frame.params.level, level);
		EXPECT_FALSE(frame.params.levelFollowsTime);
		EXPECT_EQ(frame.params.denoise.strength + frame.params.chromaNoise[0] + frame.params.correctDefects ==
				  0,
			  mode == NoiseReductionModeOff);
	}

	rig.set(controls::Sharpness, 3.0f);
	EXPECT_FLOAT_EQ(rig.run(1)[0].params.sharpening.amount, 3 * usual.sharpening.amount);
}

TEST(Tone, FollowsItsControls)
{
	Rig rig({}, TemporaryFile("version: 1\ngamma: 2.2\n").path());
	Rig::Frame frame = rig.run(1)[0];
	for (unsigned int i = 0; i < IspParams::kTonePoints; i++)
		EXPECT_NEAR(frame.params.toneCurve[i], std::pow(IspParams::toneInput(i), 1 / 2.2), 1e-5);

	rig.set(controls::Gamma, 0.0f);
	rig.set(controls::Contrast, 1.5f);
	frame = rig.run(1)[0];
	EXPECT_EQ(frame.metadata.get(controls::Gamma), kMinGamma);
	EXPECT_NEAR(frame.params.toneCurve[kThreeQuarters], std::pow(1 - std::pow(0.5, 3.414), 10), 0.001);
	EXPECT_EQ(frame.metadata.get(controls::Contrast), 1.5f);
}

TEST(Tone, LiesBetweenATunedCurveAndSrgb)
{
	Rig rig({}, TemporaryFile("algorithms: [ rpi.contrast: { gamma_curve: [ 0, 0, 65535, 65535 ] } ]").path());
	const double expected = (0.75 + scenes::encoded(scenes::grey(0.75))[0] / 255) / 2;
	EXPECT_NEAR(rig.run(1)[0].params.toneCurve[kThreeQuarters], expected, 1e-5);

	rig.set(controls::Gamma, 1.1f);
	EXPECT_NEAR(rig.run(1)[0].params.toneCurve[kThreeQuarters], expected * expected, 1e-5);
}

TEST(TunedModule, UsesEachValueOfItsFile)
{
	const TemporaryFile file("version: 1\n"
				 "blackLevel: 8192\n"
				 "exposureTarget: 0.3\n"
				 "gamma: 2\n"
				 "colourMatrices:\n"
				 "  - { ct: 1000, ccm: [ 1, 0, 0, 0, 1, 0, 0, 0, 1 ] }\n"
				 "  - { ct: 20000, ccm: [ 2, -1, 0, 0, 1, 0, 0, 0, 1 ] }\n");
	Rig rig({ .blackLevel = 1.0 / 8 }, file.path());
	ASSERT_TRUE(rig.tuning());
	EXPECT_EQ(rig.tuning()->gamma, 2.0f);

	const Rig::Frame frame = rig.settle();
	const double share = (frame.metadata.get(controls::ColourTemperature).value() - 1000) / 19000.0;
	EXPECT_EQ(frame.metadata.get(controls::SensorBlackLevels).value()[0], 8192);
	EXPECT_NEAR(frame.level, 0.3, 0.02);
	EXPECT_FLOAT_EQ(frame.params.toneCurve[kThreeQuarters], std::sqrt(0.75f));
	EXPECT_NEAR(frame.params.colourMatrix[1], -share, 0.001);

	rig.set(controls::Saturation, 0.0f);
	const std::array<float, 9> grey = rig.run(1)[0].params.colourMatrix;
	for (unsigned int column = 0; column < 3; column++)
		EXPECT_FLOAT_EQ(grey[column], grey[6 + column]);
}

TEST(Crop, IsWhatIsMeteredAndBalanced)
{
	Rig rig;
	rig.show({ [](double x, double y) {
		const double tile = (static_cast<int>(16 * x) + static_cast<int>(12 * y)) % 2 ? 1.2 : 0.8;
		return x < 0.25 ? scenes::Colour{ 0.05 * tile, 0.04 * tile, 0.03 * tile } : scenes::grey(0.4 * tile);
	} });

	const scenes::Photograph whole = rig.settle().picture;
	EXPECT_LT(whole.luminanceAt(0.15, 0.45), 0.06);
	EXPECT_GT(whole.tintAt(0.15, 0.45), 0.15);

	rig.shown = { 0, 64, 64, 48 };
	const scenes::Photograph part = rig.run(80).back().picture;
	EXPECT_NEAR(part.luminanceAt(0.15, 0.45), 0.2, 0.08);
	EXPECT_LT(part.tintAt(0.15, 0.45), 0.06);
}

TEST(TunedModule, RefusesABadFile)
{
	EXPECT_EQ(Rig({}, TemporaryFile("version: 3\n").path()).tuning().code(), -ENOTSUP);
}

} /* namespace */

} /* namespace libcamera::padwalk */
