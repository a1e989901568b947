/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of the sensor helper
 */

#include <cmath>
#include <errno.h>

#include <libcamera/ipa/core_ipa_interface.h>

#include <gtest/gtest.h>

#include "padwalk/compat/properties.h"

#include "sensors.h"

namespace libcamera::padwalk {

namespace {

using Certainty = SensorHelper::Certainty;
using Microseconds = SensorHelper::Microseconds;

TEST(SensorHelper, KnowsTheActiveMode)
{
	const SensorHelper helper(imx219());
	const SensorHelper::Mode &mode = helper.activeMode();

	EXPECT_EQ(mode.crop.value, Rectangle(1008, 760, 1280, 960));
	EXPECT_EQ(mode.binning.value, Size(2, 2));
	EXPECT_NEAR(mode.lineTime.value.count(), 18.9035, 1e-4);
	EXPECT_NEAR(mode.frameDuration.value.min.count(), 484 * kImx219LineTime, 0.01);
	EXPECT_NEAR(mode.frameDuration.value.max.count(), 65535 * kImx219LineTime, 0.01);
	EXPECT_NEAR(mode.exposureTime.value.min.count(), 4 * kImx219LineTime, 0.01);
	EXPECT_NEAR(mode.exposureTime.value.max.count(), 65531 * kImx219LineTime, 0.01);
	EXPECT_DOUBLE_EQ(mode.gain.value.min, 1.0);
	EXPECT_NEAR(mode.gain.value.max, 256.0 / 24, 1e-6);
	EXPECT_EQ(helper.blackLevel(), 4096);

	for (Certainty certainty : { mode.crop.certainty, mode.binning.certainty, mode.lineTime.certainty,
				     mode.frameDuration.certainty, mode.exposureTime.certainty, mode.gain.certainty })
		EXPECT_EQ(certainty, Certainty::Known);
}

TEST(SensorHelper, SaysWhatWaitsForAModeToBeActive)
{
	const SensorHelper helper(imx219());
	const std::vector<SensorHelper::Mode> &modes = helper.modes();
	ASSERT_EQ(modes.size(), 3u);

	EXPECT_EQ(modes[0].crop.value, Rectangle(8, 8, 3280, 2464));
	EXPECT_EQ(modes[0].crop.certainty, Certainty::UntilActive);
	EXPECT_EQ(modes[1].crop.certainty, Certainty::Known);
	EXPECT_EQ(modes[1].binning.value, Size(1, 1));
	EXPECT_EQ(modes[1].lineTime.certainty, Certainty::UntilActive);
	EXPECT_EQ(modes[1].frameDuration.certainty, Certainty::UntilActive);
	EXPECT_EQ(modes[2].crop.certainty, Certainty::Known);
	EXPECT_EQ(modes[2].lineTime.certainty, Certainty::Known);
}

TEST(SensorHelper, AssumesACropThatTheDriverDoesNotReport)
{
	SensorDescription sensor = imx219();
	sensor.activeMode.crop.reset();
	EXPECT_EQ(SensorHelper(sensor).activeMode().crop.value, Rectangle(1008, 760, 1280, 960));
	EXPECT_EQ(SensorHelper(sensor).activeMode().crop.certainty, Certainty::Assumed);

	sensor.activeArea = {};
	sensor.pixelArraySize = {};
	EXPECT_FALSE(SensorHelper(sensor).activeMode().crop);
}

TEST(SensorHelper, ConvertsTimesToTheNearestAcceptedValue)
{
	const SensorHelper helper(imx219());

	EXPECT_EQ(helper.exposureLines(Microseconds(10000)), 529);
	EXPECT_EQ(helper.exposureLines(Microseconds(-1)), 4);
	EXPECT_EQ(helper.exposureLines(Microseconds(NAN)), 4);
	EXPECT_EQ(helper.exposureLines(Microseconds(1e30)), 65531);
	EXPECT_NEAR(helper.exposureTime(529).value().count(), 9999.96, 0.01);

	EXPECT_EQ(helper.verticalBlanking(Microseconds(33333)), 1283);
	EXPECT_EQ(helper.verticalBlanking(Microseconds(0)), 4);
	EXPECT_NEAR(helper.frameDuration(1283).value().count(), 33326.9, 0.1);
	EXPECT_EQ(helper.maxExposureLines(1283), 1759);
	EXPECT_EQ(helper.maxExposureLines(4810), 5286);
}

TEST(SensorHelper, KeepsAnExposureLimitThatIgnoresTheBlanking)
{
	SensorDescription sensor = imx219();
	sensor.controls[V4L2_CID_EXPOSURE] = { 1, 1000, 1, 500 };

	EXPECT_EQ(SensorHelper(sensor).maxExposureLines(4810), 1000);
	EXPECT_EQ(SensorHelper(sensor).maxExposureLines(20), 496);
}

TEST(SensorHelper, ConvertsEveryGainCodeBothWays)
{
	const SensorHelper helper(imx219());

	for (int32_t code = 0; code <= 232; code++) {
		EXPECT_NEAR(helper.gain(code).value(), 256.0 / (256 - code), 1e-6);
		EXPECT_EQ(helper.gainCode(256.0 / (256 - code)), code);
	}

	EXPECT_EQ(helper.gainCode(NAN), 0);
	EXPECT_EQ(helper.gainCode(INFINITY), 232);
}

TEST(SensorHelper, TakesUnknownGainCodesAboveZeroAsLinear)
{
	const SensorHelper helper(unknownSensor({ 16, 248, 1, 16 }));

	EXPECT_EQ(helper.activeMode().gain.certainty, Certainty::Assumed);
	EXPECT_EQ(helper.gain(64), 4.0);
	EXPECT_EQ(helper.gainCode(2.0), 32);
	EXPECT_FALSE(helper.blackLevel());
}

TEST(SensorHelper, FindsUnitGainByTheDefaultWhereTheRangeIsTheWholeRegister)
{
	const std::pair<SensorDescription::Control, int32_t> cases[] = {
		{ { 1, 511, 1, 32 }, 32 },   { { 1, 511, 1, 16 }, 16 },	   { { 1, 1023, 1, 160 }, 16 },
		{ { 0, 1023, 1, 250 }, 16 }, { { 0, 8191, 1, 128 }, 128 }, { { 0, 2047, 1, 54 }, 128 },
		{ { 0, 1023, 1, 0 }, 16 },   { { 16, 248, 1, 248 }, 16 },  { { 1, 64, 1, 6 }, 1 },
	};

	for (const auto &[control, unity] : cases) {
		const SensorHelper helper(unknownSensor(control));
		EXPECT_EQ(helper.gainCode(0.0), unity) << control.maximum << ' ' << control.value;
		EXPECT_EQ(helper.gain(4 * unity), 4.0) << control.maximum << ' ' << control.value;
	}
}

TEST(SensorHelper, PrefersItsOwnFactsToLibcameras)
{
	SensorDescription sensor = unknownSensor({ 1024, 16384, 1, 1024 });
	sensor.model = "gc05a2";
	const auto gain = SensorHelper(sensor).activeMode().gain;

	EXPECT_EQ(gain.certainty, Certainty::Known);
	EXPECT_EQ(gain.value.min, 1.0);
	EXPECT_EQ(gain.value.max, 16.0);

	sensor.model = "ov2740";
	EXPECT_FALSE(SensorHelper(sensor).blackLevel());
}

TEST(SensorHelper, SpreadsUnknownGainCodesFromZeroOverFourStops)
{
	const SensorHelper helper(unknownSensor({ 0, 80, 1, 0 }));

	EXPECT_EQ(helper.gain(0), 1.0);
	EXPECT_NEAR(helper.gain(80).value(), 16.0, 1e-9);
	EXPECT_EQ(helper.gainCode(4.0), 40);
}

TEST(SensorHelper, DropsAGainModelThatDoesNotFitTheDriversRange)
{
	SensorDescription sensor = imx219();
	sensor.controls[V4L2_CID_ANALOGUE_GAIN] = { 256, 2048, 1, 256 };

	EXPECT_EQ(SensorHelper(sensor).activeMode().gain.certainty, Certainty::Assumed);
	EXPECT_EQ(SensorHelper(sensor).gain(1024), 4.0);
}

TEST(SensorHelper, FallsBackOnThePlainGainControl)
{
	SensorDescription sensor = imx219();
	sensor.controls.erase(V4L2_CID_ANALOGUE_GAIN);
	EXPECT_FALSE(SensorHelper(sensor).gainControl());

	sensor.controls[V4L2_CID_GAIN] = { 8, 64, 1, 8 };
	EXPECT_EQ(SensorHelper(sensor).gainControl(), V4L2_CID_GAIN);
	EXPECT_EQ(SensorHelper(sensor).gain(24), 256.0 / (256 - 24));

	sensor.model = "unknown";
	EXPECT_EQ(SensorHelper(sensor).gain(24), 3.0);
}

/* libcamera 0.8 counts the crop from the corner of the array. */
void expectAreas(const auto &info)
{
	if constexpr (requires { info.activeAreaSize; }) {
		EXPECT_EQ(info.activeAreaSize, Size(3280, 2464));
		EXPECT_EQ(info.analogCrop, Rectangle(1000, 752, 1280, 960));
	} else {
		EXPECT_EQ(info.activeArea, Rectangle(8, 8, 3280, 2464));
		EXPECT_EQ(info.analogCrop, Rectangle(1008, 760, 1280, 960));
	}
}

TEST(SensorHelper, FillsInTheSensorInfo)
{
	IPACameraSensorInfo info;
	ASSERT_EQ(SensorHelper(imx219()).sensorInfo(&info), 0);

	EXPECT_EQ(info.model, "imx219");
	EXPECT_EQ(info.bitsPerPixel, 10u);
	EXPECT_EQ(info.cfaPattern, properties::draft::RGGB);
	expectAreas(info);
	EXPECT_EQ(info.outputSize, Size(640, 480));
	EXPECT_EQ(info.pixelRate, 182400000u);
	EXPECT_EQ(info.minLineLength, 3448u);
	EXPECT_EQ(info.maxLineLength, 3448u);
	EXPECT_EQ(info.minFrameLength, 484u);
	EXPECT_EQ(info.maxFrameLength, 65535u);
}

TEST(SensorHelper, HasNoTimingWithoutAPlausiblePixelRate)
{
	for (int64_t rate : { int64_t{ -1 }, int64_t{ 0 }, int64_t{ 1 }, INT64_MAX }) {
		SensorDescription sensor = imx219();
		sensor.controls[V4L2_CID_PIXEL_RATE].value = rate;
		const SensorHelper helper(sensor);

		EXPECT_FALSE(helper.activeMode().lineTime) << rate;
		EXPECT_FALSE(helper.exposureLines(Microseconds(1000))) << rate;
		EXPECT_EQ(helper.maxExposureLines(1283), 1759) << rate;

		IPACameraSensorInfo info;
		EXPECT_EQ(helper.sensorInfo(&info), -ENODATA) << rate;
		EXPECT_EQ(info.outputSize, Size(640, 480)) << rate;
	}
}

TEST(SensorHelper, IgnoresControlsWithAbsurdRanges)
{
	SensorDescription sensor = imx219();
	sensor.controls[V4L2_CID_EXPOSURE] = { 10, 1, 1, 5 };
	sensor.controls[V4L2_CID_VBLANK] = { -480, 100, 0, 0 };
	sensor.controls[V4L2_CID_ANALOGUE_GAIN] = { INT64_MIN, INT64_MAX, 1, 0 };
	const SensorHelper helper(sensor);

	EXPECT_FALSE(helper.activeMode().exposureTime);
	EXPECT_FALSE(helper.activeMode().frameDuration);
	EXPECT_FALSE(helper.activeMode().gain);
	EXPECT_FALSE(SensorHelper(SensorDescription{}).activeMode().crop);
}

} /* namespace */

} /* namespace libcamera::padwalk */
