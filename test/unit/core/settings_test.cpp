/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Saved settings: their files, and what a camera makes of them
 */

#include <filesystem>
#include <fstream>
#include <stdlib.h>
#include <sys/stat.h>

#include <libcamera/property_ids.h>

#include "padwalk/compat/controls.h"
#include "padwalk/settings/settings_file.h"
#include "padwalk/settings/white_offsets.h"

#include "streaming.h"

namespace libcamera::padwalk::fake {

namespace {

class Settings : public Streaming
{
protected:
	void SetUp() override
	{
		ASSERT_TRUE(mkdtemp(directory_.data()));
		shared_.settingsPaths = { directory_ + "/system.yaml", directory_ + "/user.yaml" };
	}

	void TearDown() override
	{
		Streaming::TearDown();
		std::filesystem::remove_all(directory_);
	}

	void writeFile(const std::string &text, size_t file = 1)
	{
		std::ofstream(directory_ + "/new") << text;
		std::filesystem::rename(directory_ + "/new", shared_.settingsPaths[file]);
	}

	void save(const std::string &pairs, size_t file = 1)
	{
		writeFile(concat("version: 1\ncameras:\n  \"", id_, "\": { ", pairs, " }\n  other: { Contrast: 2 }\n"),
			  file);
	}

	CameraSettings load()
	{
		problems_.clear();
		return loadSettings(shared_.settingsPaths, id_, &problems_);
	}

	void addCamera(bool flips, Sensor sensor = yuvSensor())
	{
		sensor.controls[V4L2_CID_CONTRAST] = sensor.controls[V4L2_CID_SATURATION] = { 0, 200, 100 };
		if (flips)
			sensor.controls[V4L2_CID_HFLIP] = sensor.controls[V4L2_CID_VFLIP] = { 0, 1, 0 };

		line(sensor);
		ASSERT_TRUE(succeeded(explore()));
		id_ = capabilities().id;
	}

	void run(const ControlList *controls = nullptr)
	{
		acquire();
		ASSERT_EQ(configure({ 640, 480 }), 0) << handler_->lastError;
		ASSERT_EQ(start(controls), 0) << handler_->lastError;
	}

	Plan planWith(Transform flips, const std::vector<StreamRequirements> &streams)
	{
		Requirements requirements{ streams };
		requirements.flips = flips;
		return *planners[0]->planExactly(requirements);
	}

	int32_t value(uint32_t id) { return entities[0].active.controls.at(id); }
	std::pair<int32_t, int32_t> sensorFlips() { return { value(V4L2_CID_HFLIP), value(V4L2_CID_VFLIP) }; }

	std::string directory_ = testing::TempDir() + "padwalk-XXXXXX";
	std::string id_ = "camera";
	Strings problems_;
};

TEST_F(Settings, EveryKindOfValueIsRead)
{
	save("saturation: 1.25, AwbEnable: Off, AeMeteringMode: spot, ColourGains: [1.5, 2], ScalerCrop: '8, "
	     "4,640,480', "
	     "FrameDurationLimits: '40000,50000', tint: -0.5, mirror: Vertical, rotation: 180, handler: simple, "
	     "tuning-file: /a b");
	const CameraSettings settings = load();

	EXPECT_EQ(problems_, Strings());
	EXPECT_EQ(settings.controls.size(), 7U);
	EXPECT_EQ(settings.controls.get(controls::Saturation), 1.25f);
	EXPECT_EQ(settings.controls.get(controls::AwbEnable), false);
	EXPECT_EQ(settings.controls.get(controls::AeMeteringMode), controls::MeteringSpot);
	EXPECT_EQ(settings.controls.get(controls::ColourGains).value()[1], 2.0f);
	EXPECT_EQ(settings.controls.get(controls::ScalerCrop), Rectangle(8, 4, 640, 480));
	EXPECT_EQ(settings.controls.get(controls::FrameDurationLimits).value()[1], 50000);
	EXPECT_EQ(settings.controls.get(kTint), -0.5f);
	EXPECT_EQ(settings.flips(), Transform::HFlip);
	EXPECT_EQ(settings.handler, "simple");
	EXPECT_EQ(settings.tuningFile, "/a b");
}

TEST_F(Settings, UsersFileOverridesTheSystemsKeyByKey)
{
	save("Saturation: 0.5, Contrast: 0.5", 0);
	save("Saturation: 1.5");

	EXPECT_EQ(load().controls.get(controls::Saturation), 1.5f);
	EXPECT_EQ(load().controls.get(controls::Contrast), 0.5f);
}

TEST_F(Settings, BadValueIsNamedAndCostsOnlyItself)
{
	for (const char *pair :
	     { "Saturation: '1,3'", "Saturation: nan", "Saturation: 1e99", "ExposureTime: 1.5", "ColourGains: 1",
	       "AwbEnable: maybe", "AfTrigger: Start", "rotation: 45", "Sharpnes: 1", "tuning-file: a.yaml" }) {
		save(concat("Contrast: 0.5, ", pair));

		EXPECT_EQ(load().controls.size(), 1U) << pair;
		ASSERT_EQ(problems_.size(), 1U) << pair;
		EXPECT_TRUE(mentions(problems_[0], { "user.yaml:3: ", std::string(pair, strchr(pair, ':')) }));
	}

	save("AeFlickerMode: sometimes");
	load();
	EXPECT_TRUE(mentions(problems_.at(0), { "Off, Manual", "'sometimes'" }));
}

TEST_F(Settings, BadFileIsNamedAndCostsOnlyItself)
{
	save("Contrast: 0.5", 0);

	for (const auto &[text, problem] : std::map<std::string, std::string>{
		     { "version: 2\n", "format version '2'" },
		     { "cameras:\n", "'version: 1' is missing" },
		     { "version: 1\ncamera:\n", ":2: unknown key 'camera'" },
		     { "version: 1\ncameras: [a]\n", ":2: expected lines" },
		     { "version: 1\ncameras:\n  a:\n    Gamma: 1\n    gamma: 2\n", "'Gamma' is given twice" },
		     { "version: 1\ncameras: { a: { Gamma: [[1]] } }\n", "needs a value" } }) {
		writeFile(text);
		EXPECT_EQ(load().controls.size(), 1U);
		EXPECT_TRUE(mentions(problems_.at(0), { "user.yaml", problem }));
	}

	std::filesystem::remove(shared_.settingsPaths[1]);
	ASSERT_EQ(mkfifo(shared_.settingsPaths[1].c_str(), 0600), 0);
	load();
	EXPECT_TRUE(mentions(problems_.at(0), { "not a regular file" }));
}

TEST_F(Settings, ValueBringsTheManualModeThatItNeeds)
{
	save("AeFlickerPeriod: 10000, ExposureTime: 5000, ColourGains: '1,2', AwbEnable: true");
	const ControlList list = load().controlsWithModes();

	EXPECT_EQ(list.get(controls::AeFlickerMode), controls::FlickerManual);
	EXPECT_EQ(list.get(controls::ExposureTimeMode), controls::ExposureTimeModeManual);
	EXPECT_EQ(list.get(controls::AwbEnable), true);
	EXPECT_FALSE(list.contains(controls::AnalogueGainMode.id()));
}

TEST_F(Settings, ClientsControlWinsAndOthersFollowTheFile)
{
	addCamera(false);
	save("Saturation: 1.5, Contrast: 1.5");

	ControlList own(controls::controls);
	own.set(controls::Contrast, 0.5f);
	run(&own);
	EXPECT_EQ(std::pair(value(V4L2_CID_SATURATION), value(V4L2_CID_CONTRAST)), std::pair(150, 50));

	save("Saturation: 0.25, Contrast: 2");
	EXPECT_TRUE(eventually([&] { return value(V4L2_CID_SATURATION) == 25; }));

	save("");
	EXPECT_TRUE(eventually([&] { return value(V4L2_CID_SATURATION) == 100; }));
	EXPECT_EQ(value(V4L2_CID_CONTRAST), 50);
}

TEST_F(Settings, SensorMirrorsBehindTheClientsBackAlsoInMidStream)
{
	addCamera(true);
	save("mirror: horizontal");
	run();
	EXPECT_EQ(config_->orientation, Orientation::Rotate0);
	EXPECT_EQ(sensorFlips(), std::pair(1, 0));

	save("mirror: horizontal, rotation: 180");
	EXPECT_TRUE(eventually([&] { return sensorFlips() == std::pair(0, 1); }));

	ASSERT_TRUE(nextFrame(9) && waitForRequests(1));
	EXPECT_EQ(completed_[0]->status(), Request::RequestComplete);
	EXPECT_EQ(byteAt(*completed_[0]), 9);
}

TEST_F(Settings, QuarterTurnIsToldToTheClientAndSwapsTheMirrorsAxes)
{
	addCamera(true);
	save("rotation: 90, mirror: horizontal");
	run();

	EXPECT_EQ(camera_->properties().get(properties::Rotation), 90);
	EXPECT_EQ(config_->orientation, Orientation::Rotate90);
	EXPECT_EQ(sensorFlips(), std::pair(0, 1));
}

TEST_F(Settings, SoftwareMirrorsForASensorThatCannot)
{
	addCamera(false);
	const Plan plan = planWith(Transform::VFlip, { { formats::UYVY, { 640, 480 } } });

	EXPECT_EQ(plan.flips, Transform::Identity);
	EXPECT_EQ(plan.softwareFlips, Transform::VFlip);
}

TEST_F(Settings, GammaAndContrastShowInRgbFromASensorThatAlsoHasBayerData)
{
	Sensor sensor = yuvSensor();
	sensor.modes.push_back({ kRggb8, Size(640, 480) });
	addCamera(false, sensor);
	save("Gamma: 1.1");

	acquire();
	ASSERT_EQ(configure({ 640, 480 }, formats::ARGB8888), 0) << handler_->lastError;
	ASSERT_EQ(start(), 0);
	ASSERT_TRUE(nextFrame(128) && waitForRequests(1));

	/* Half of the range, squared. */
	EXPECT_NEAR(byteAt(*completed_[0], 1), 65, 3);
	EXPECT_EQ(byteAt(*completed_[0], 3), 255);

	camera_->stop();
	requests_.clear();
	completed_.clear();
	save("Contrast: 0.5");
	ASSERT_EQ(start(), 0);

	/* Its red is beyond the range, and comes halfway back to mid-grey. */
	ASSERT_TRUE(nextFrame(255) && waitForRequests(1));
	EXPECT_NEAR(byteAt(*completed_[0], 2), 191, 1);
	EXPECT_EQ(value(V4L2_CID_CONTRAST), 100);
}

TEST_F(Settings, BayerStreamKeepsItsOrder)
{
	addCamera(true, rawSensor());
	const StreamRequirements processed{ formats::NV12, { 640, 480 } };
	const StreamRequirements raw{ formats::SRGGB10, { 640, 480 } };

	EXPECT_EQ(planWith(Transform::HFlip, { processed }).flips, Transform::HFlip);
	EXPECT_EQ(planWith(Transform::HFlip, { processed, raw }).flips, Transform::Identity);
	EXPECT_EQ(planWith(Transform::HFlip, { processed, raw }).softwareFlips, Transform::HFlip);
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
