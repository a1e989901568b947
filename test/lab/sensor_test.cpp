/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of the raw sensors on every board that paints for one
 */

#include <filesystem>
#include <fstream>
#include <stdlib.h>

#include <gtest/gtest.h>

#include <libcamera/control_ids.h>

#include "exposure_checks.h"

namespace libcamera::padwalk::lab {

namespace {

/* One of padwalk's files in the user's configuration, for as long as this lasts. */
class UserFile
{
public:
	UserFile(const std::string &name, const std::string &text) : directory_(testing::TempDir() + "configuration")
	{
		std::filesystem::create_directories(directory_ / "padwalk");
		std::ofstream(directory_ / "padwalk" / name) << text;
		setenv("XDG_CONFIG_HOME", directory_.c_str(), 1);
	}

	~UserFile() { std::filesystem::remove_all(directory_); }

private:
	std::filesystem::path directory_;
};

void expectToFollowLightAndLamp(LitCamera &camera)
{
	camera.setLight(kBright);
	camera.setCast(1.3, 1.0, 0.5);
	camera.configureNv12();
	camera.start();

	const LitCamera::Frame bright = waitUntilSteady(camera, 6).back();
	expectNeutral(bright);

	const Response response = changeLight(camera, kDim);
	EXPECT_LE(response.duration, 12u);
	EXPECT_EQ(response.reversals, 0u);

	const LitCamera::Frame &dim = response.frames.back();
	EXPECT_NEAR(dim.exposure() * kDim / (bright.exposure() * kBright), 1.0, 0.1);
	expectConverged(dim);
	expectNeutral(dim);

	/* Until white has followed, a colour matrix changes green too. */
	camera.setCast(0.6, 1.0, 1.2);
	for (unsigned int i = 0; i < 24; i++)
		camera.next();
	expectNeutral(checkedFrame(camera));
}

void expectEachFrameToMatch(LitCamera &camera)
{
	const auto time = [](unsigned int request) { return 2000 + 1700 * static_cast<int32_t>(request * 3 % 7); };
	unsigned int queued = 0;

	camera.configureNv12();
	camera.set(controls::AeEnable, false);
	camera.set(controls::AwbEnable, false);
	camera.start([&](ControlList &list) {
		list.set(controls::ExposureTime, time(queued));
		list.set(controls::AnalogueGain, queued++ % 3 ? 2.0f : 1.0f);
	});

	for (unsigned int request = 0; request < 12; request++)
		EXPECT_NEAR(checkedFrame(camera).metadata.get(controls::ExposureTime).value(), time(request), 20);
}

class Sensors : public testing::TestWithParam<std::string>
{
};

INSTANTIATE_TEST_SUITE_P(, Sensors, testing::ValuesIn(Board::names()), BoardTestName());

TEST_P(Sensors, FollowFourStopsAndAnotherLamp)
{
	LitCamera camera(false, GetParam());
	expectToFollowLightAndLamp(camera);
}

TEST_P(Sensors, MatchTheirMetadataWithHalfOfEachFrameBlanking)
{
	LitCamera camera(false, GetParam());

	/* The sensor's own is that much here, and a receiver without events has nothing else to go by. */
	if (GetParam() != "sm8250-ov02c10")
		camera.adjust("blanking", 50);
	expectEachFrameToMatch(camera);
}

TEST(SensorBehindAnIsp, IsMeasuredAndCorrected)
{
	const UserFile quirks("quirks.yaml", "{version: 1, drivers: [{driver: c3-isp, prefer-isp: true, reason: r}]}");
	ASSERT_NE(shell("padwalk list").find("by measuring"), std::string::npos);

	LitCamera camera(false, Board("c3-imx219"));
	expectToFollowLightAndLamp(camera);
}

TEST(SensorOfAUser, GoesByTheirFacts)
{
	const UserFile facts("sensors.yaml", R"(
version: 1
sensors:
  - model: imx219
    gain: {law: decibels, step: 0.150515, source: The lab}
    delays: {exposure: 3, gain: 2, blanking: 3, source: The lab}
    startup-frames: {count: 5, source: The lab}
)");

	LitCamera camera(false, Board("unicam-imx219"));
	camera.adjust("gain_law", 2);
	camera.adjust("gain_scale", 40);
	camera.adjust("exposure_delay", 3);
	camera.adjust("gain_delay", 2);
	camera.adjust("bad_frames", 5);
	expectToFollowLightAndLamp(camera);
}

TEST(SensorOfAnUnknownReceiver, IsSeenToBeStampedAtTheStart)
{
	const UserFile quirks("quirks.yaml",
			      "{version: 1, drivers: [{driver: unicam, stamps-frame-start: false, reason: r}]}");
	LitCamera camera(false, Board("unicam-imx219"));
	expectEachFrameToMatch(camera);
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
