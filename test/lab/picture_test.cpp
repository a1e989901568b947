/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of photographs, with the real imx219 and dw9714 drivers and libcamera's own tuning file
 */

#include <cmath>
#include <filesystem>
#include <fstream>
#include <stdio.h>
#include <stdlib.h>

#include <libcamera/property_ids.h>
#include <libcamera/version.h>

#include <gtest/gtest.h>

#include "padwalk/compat/controls.h"
#include "padwalk/compat/span.h"

#include "lit_camera.h"

namespace libcamera::padwalk::lab {

namespace {

/* The smallest mode with the whole view, and one that shows the middle. */
constexpr Size kWholeMode{ 1640, 1232 };
constexpr Size kMiddleMode{ 640, 480 };
constexpr Size kPictureSize{ 320, 240 };

constexpr const char *kTuningFile = "LIBCAMERA_PADWALK_TUNING_FILE";

/* Other tests name the calibration of the colour bars. */
class PictureTuning : public testing::Test
{
protected:
	PictureTuning() : named_(getenv(kTuningFile) ? getenv(kTuningFile) : "") { unsetenv(kTuningFile); }

	~PictureTuning() override { setenv(kTuningFile, named_.c_str(), 1); }

private:
	std::string named_;
};

class Picture : public PictureTuning
{
protected:
	void start(const scenes::Scene &scene, const Size &mode, Orientation orientation = Orientation::Rotate0)
	{
		camera.show(scene);
		ASSERT_EQ(camera.configureForScene(mode, kPictureSize, orientation), 0);
		camera.start();
	}

	LitCamera::Frame after(unsigned int count)
	{
		while (--count)
			camera.next();
		return camera.next();
	}

	LitCamera camera{ false };
};

TEST_F(Picture, OfAChartHasItsColoursAndEvenCorners)
{
	camera.adjust("blur", 0);

	for (unsigned int temperature : { 2800, 4000, 6500 }) {
		/* The last is taken upside down, which the shading must follow. */
		const bool turned = temperature == 6500;
		camera.adjust("temperature", temperature);
		start(scenes::chart(), kWholeMode, turned ? Orientation::Rotate180 : Orientation::Rotate0);

		scenes::Photograph picture = after(12).picture;
		camera.stop();

		for (size_t i = 0, j = picture.bytes.size() - 3; turned && i < j; i += 3, j -= 3)
			std::swap_ranges(&picture.bytes[i], &picture.bytes[i + 3], &picture.bytes[j]);

		printf("%u K: CIEDE2000 %.1f, corners %.1f%%\n", temperature, picture.chartError(),
		       100 * picture.cornerError());
		EXPECT_LE(picture.chartError(), 4.0) << temperature;
		EXPECT_LE(picture.cornerError(), 0.1) << temperature;
	}
}

TEST_F(Picture, OfTheMiddleHasNoFlickerOnceItsPeriodIsSetOrFound)
{
	const auto swing = [&] {
		std::vector<double> levels;
		for (unsigned int i = 0; i < 4; i++)
			std::ranges::copy(camera.next().picture.rowLevels(12), std::back_inserter(levels));

		return std::ranges::max(levels) / std::ranges::min(levels) - 1;
	};

	/* The calibration's own error in the shading would count as bands. */
	const std::string flat = testing::TempDir() + "flat.yaml";
	std::ofstream(flat) << "version: 1";
	setenv(kTuningFile, flat.c_str(), 1);
	camera.adjust("shading", 0);
	camera.adjust("flicker", 100);
	camera.setLight(0.7);
	camera.set(controls::AeFlickerMode, controls::FlickerOff);
	start(scenes::tiles({ 0.18 }), kMiddleMode);

	after(6);
	EXPECT_GT(swing(), 0.1);

	for (int32_t hertz : { 100, 120 }) {
		camera.adjust("flicker", hertz);
		camera.set(controls::AeFlickerMode, controls::FlickerManual);
		camera.set(controls::AeFlickerPeriod, 1000000 / hertz);
		after(14);

		const double left = swing();
		printf("%d Hz: %.1f%% from darkest to brightest\n", hertz, 100 * left);
		EXPECT_LT(left, 0.02) << hertz;
	}

	for (int32_t hertz : { 100, 120 }) {
		camera.stop();
		camera.adjust("flicker", hertz);
		camera.set(controls::AeFlickerMode, controls::FlickerAuto);
		start(scenes::tiles({ 0.18 }), kMiddleMode);

		EXPECT_EQ(after(45).metadata.get(controls::AeFlickerDetected), 1000000 / hertz);
		EXPECT_LT(swing(), 0.03) << hertz;
	}
}

TEST_F(Picture, IsSharperOnRequestAndLessGrainyAtTheBestLevel)
{
	camera.set(controls::draft::NoiseReductionMode, controls::draft::NoiseReductionModeHighQuality);
	camera.show(scenes::fineLeaves(1));
	ASSERT_EQ(camera.configureForScene(kMiddleMode, kMiddleMode, Orientation::Rotate0), 0);
	camera.start();

	const double usual = after(12).picture.sharpness();
	camera.set(controls::Sharpness, 6.0f);
	EXPECT_GT(after(8).picture.sharpness(), 1.02 * usual);

	/* On plain grey, the steps between pixels are noise. */
	camera.set(controls::Sharpness, 1.0f);
	camera.show(scenes::tiles({ 0.18 }));
	camera.setLight(0.04);
	const double best = after(24).picture.sharpness();

	camera.set(controls::draft::NoiseReductionMode, controls::draft::NoiseReductionModeFast);
	const double fast = after(8).picture.sharpness();
	printf("steps in dim light: %.1f codes at the best level, and %.1f at the fast one\n", best, fast);
	EXPECT_LT(best, 0.6 * fast);
}

TEST_F(Picture, IsSharpInTheWindowOfANearOrAFarSubject)
{
	constexpr unsigned int kFar = 150, kNear = 750;
	camera.adjust("focus", kFar);
	camera.adjust("right_focus", kNear);
	camera.set(controls::AfMetering, controls::AfMeteringWindows);
	start(scenes::fineLeaves(1), kMiddleMode);

	const Rectangle view = camera.client().camera().properties().get(properties::ScalerCropMaximum).value();
	for (const auto &[left, focus] : { std::pair(0.65, kNear), { 0.1, kFar } }) {
		const std::array windows = { Rectangle(view.x + left * view.width, view.y + view.height / 3,
						       view.size() / 4) };
		camera.set(controls::AfWindows, Span<const Rectangle>(windows));

		const ControlList metadata = after(32).metadata;
		EXPECT_EQ(metadata.get(controls::AfState), controls::AfStateFocused);
		EXPECT_NEAR(metadata.get(controls::LensPosition).value(), 10.0 * focus / 1023, 0.3);
	}
}

TEST_F(Picture, ComesIntoFocusWithinTwentyFrames)
{
	constexpr unsigned int kSharp = 700;
	camera.adjust("focus", kSharp);
	camera.set(controls::LensPosition, 10.0f * kSharp / 1023);
	start(scenes::fineLeaves(1), kMiddleMode);
	const double peak = after(8).picture.sharpness();

	camera.set(controls::LensPosition, 0.0f);
	ASSERT_LT(after(8).picture.sharpness(), 0.7 * peak);

	camera.set(controls::AfMode, controls::AfModeAuto);
	camera.set(controls::AfTrigger, controls::AfTriggerStart);
	LitCamera::Frame frame = camera.next();
	while (!frame.controlled)
		frame = camera.next();

	unsigned int blurred = 0;
	for (unsigned int count = 1; count <= 20; count++, frame = camera.next())
		blurred = frame.picture.sharpness() < 0.9 * peak ? count : blurred;

	printf("sharp after %u frames, and then at %.0f%% of the peak\n", blurred,
	       100 * frame.picture.sharpness() / peak);
	EXPECT_GE(frame.picture.sharpness(), 0.9 * peak);
	EXPECT_EQ(frame.metadata.get(controls::AfState), controls::AfStateFocused);
	EXPECT_NEAR(frame.metadata.get(controls::LensPosition).value(), 10.0 * kSharp / 1023, 0.3);
}

TEST_F(PictureTuning, FileMustBeGoodOnlyIfTheUserNamesIt)
{
	const std::string found = testing::TempDir() + "ipa/simple/imx219.yaml";
	std::filesystem::create_directories(std::filesystem::path(found).parent_path());
	std::ofstream(found) << "algorithms: [ BlackLevel: { blackLevel: dark } ]";

	const std::string cam = " LIBCAMERA_LOG_LEVELS=WARN cam -c1 -C1 -s width=640,height=480 2>&1; echo exit $?";
	const std::string search = "LIBCAMERA_IPA_CONFIG_PATH=" + testing::TempDir() + "ipa";
	const auto expectToSay = [](const std::string &command, std::initializer_list<std::string> parts) {
		const std::string output = shell(command);
		for (const std::string &part : parts)
			EXPECT_NE(output.find(part), std::string::npos) << part << " is not in:\n" << output;
	};

	const bool hasPispFiles = LIBCAMERA_VERSION_MAJOR > 0 || LIBCAMERA_VERSION_MINOR >= 5;
	expectToSay("padwalk list", { hasPispFiles ? "rpi/pisp/data/imx219.json" : "rpi/vc4/data/imx219.json" });
	expectToSay(search + " padwalk list", { found, "BlackLevel.blackLevel", "the defaults apply" });
	expectToSay(search + cam, { found, "BlackLevel.blackLevel", "the defaults apply", "exit 0" });
	expectToSay(kTuningFile + ('=' + found) + cam, { found, "BlackLevel.blackLevel", "Failed to configure" });
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
