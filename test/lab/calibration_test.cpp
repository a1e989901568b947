/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a client gets from a sensor that padwalk calibrate has measured through its real driver
 */

#include <filesystem>
#include <stdio.h>
#include <stdlib.h>

#include <gtest/gtest.h>

#include "padwalk/compat/controls.h"

#include "exposure_checks.h"
#include "real_frames.h"

namespace libcamera::padwalk::lab {

namespace {

namespace fs = std::filesystem;

/* It is not the imx219 that padwalk knows. The result and its pictures stay in the build directory. */
class SlowCalibration : public testing::Test
{
protected:
	SlowCalibration()
	{
		fs::remove_all(tuning_.parent_path());
		fs::create_directories(tuning_.parent_path());
		std::ofstream(tuning_) << "version: 1\n";
		setenv("LIBCAMERA_PADWALK_TUNING_FILE", tuning_.c_str(), 1);

		board_.write("gain_law", 2);
		board_.write("gain_scale", 58);
		board_.write("exposure_delay", 3);
		board_.write("gain_delay", 2);
		board_.write("black_level", 50);
		board_.write("hot_pixels", 10);
		board_.write("blur", 0);
	}

	/* Without measured sensitivities, the sensor has the lab's own. */
	void switchLamp(unsigned int kelvin)
	{
		const fs::path camera = scenes::sharedFile("picture/spectra/camera/Canon_PowerShot_S90_380_780_5.json");
		board_.write("temperature", kelvin);
		if (fs::exists(camera))
			board_.write(
				"filters",
				scenes::outputOf("\"$PADWALK_FILTERS\" \"$FILE\" " + std::to_string(kelvin), camera));
	}

	std::string calibrate(const std::string &step, const scenes::Scene &scene, unsigned int light)
	{
		board_.write("scene", scene.toPpm());
		board_.write("light", light);

		const std::string said =
			shell("padwalk calibrate imx219 " + step + " --yes -o '" + tuning_.string() + '\'');
		puts(said.c_str());
		return said;
	}

	scenes::Photograph photographChart(const char *when)
	{
		switchLamp(4000);
		LitCamera camera(false);
		camera.show(scenes::chart());
		require(!camera.configureForScene({ 1640, 1232 }, { 320, 240 }), "configure");
		camera.start();
		for (unsigned int i = 0; i < 20; i++)
			camera.next();

		const scenes::Photograph picture = camera.next().picture;
		printf("%s: CIEDE2000 %.1f, corners %.1f%%\n", when, picture.chartError(), 100 * picture.cornerError());
		return picture;
	}

	/* The largest share by which the sensor's gain differs from the metadata's. */
	double gainError()
	{
		LitCamera camera(false);
		camera.adjust("noise", 0);
		camera.adjust("black_level", 64);
		camera.adjust("hot_pixels", 0);
		camera.configure({ 640, 480 }, LitCamera::Streams::Raw);

		/* Both controls change for each frame, so a wrong delay shows too. */
		unsigned int count = 0;
		camera.start([&](ControlList &list) {
			const float gain = 1.0 + (count++ * 7 % 20) * 0.7;
			list.set(controls::AnalogueGain, gain);
			list.set(controls::ExposureTime, static_cast<int32_t>(3 * kNominalExposure / gain));
		});

		double error = 0.0;
		for (unsigned int i = 0; i < 24; i++) {
			const LitCamera::Frame frame = camera.next();
			const double expected = kGrey * frame.exposure() / kNominalExposure;
			error = std::max(error, std::abs(frame.rawGrey.value() / expected - 1));
		}

		printf("gain within %.1f%%\n", 100 * error);
		return error;
	}

private:
	const Board board_{ "imx7-imx219" };
	const fs::path tuning_ = fs::path(getenv("PADWALK_BUILD_DIR")) / "calibration/imx219.yaml";
};

TEST_F(SlowCalibration, UnderTwoLightsGivesTrueColoursAndGainUnderAThird)
{
	EXPECT_GT(photographChart("before").chartError(), 5.0);
	EXPECT_GT(gainError(), 0.2);

	const scenes::Scene wall([](double, double) { return scenes::grey(0.7); });
	calibrate("black", wall, 0);
	EXPECT_NE(calibrate("response", scenes::chart(), 400).find("3 for the exposure and 2 for the gain"),
		  std::string::npos);

	for (const bool isChart : { false, true }) {
		for (const unsigned int kelvin : { 2800, 6500 }) {
			switchLamp(kelvin);
			calibrate(isChart ? "colour" : "shading", isChart ? scenes::chart() : wall, 400);
		}
	}

	const scenes::Photograph picture = photographChart("after");
	EXPECT_LE(picture.chartError(), 3.0);
	EXPECT_LE(picture.cornerError(), 0.05);
	EXPECT_LE(gainError(), 0.03);
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
