/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What one client sets does not reach the next
 */

#include <filesystem>
#include <fstream>
#include <stdlib.h>
#include <sys/stat.h>

#include "streaming.h"

namespace libcamera::padwalk::fake {

namespace {

namespace fs = std::filesystem;

class ClientState : public Streaming
{
protected:
	void SetUp() override
	{
		shared_.journalDirectory = testing::TempDir() + "padwalk-XXXXXX";
		ASSERT_TRUE(mkdtemp(shared_.journalDirectory.data()));
	}

	void TearDown() override
	{
		Streaming::TearDown();
		fs::remove_all(shared_.journalDirectory);
	}

	void source(uint32_t function)
	{
		Sensor sensor = yuvSensor();
		sensor.function = function;
		sensor.controls = {
			{ V4L2_CID_BRIGHTNESS, { 0, 200, 100 } },
			{ V4L2_CID_CONTRAST, { 0, 200, 100 } },
			{ V4L2_CID_SATURATION, { 0, 200, 100 } },
		};
		line(sensor);
	}

	/* As a webcam does, a decoder keeps what its user has set. */
	void decoder()
	{
		source(MEDIA_ENT_F_ATV_DECODER);
		for (unsigned long request : { VIDIOC_G_STD, VIDIOC_QUERYSTD })
			answer<v4l2_std_id>(0, request, [](auto &standard) { return standard = V4L2_STD_NTSC, 0; });
		std::get<Sensor>(entities[0].driver).modes = { { kUyvy, Size(720, 480) } };
		entities[0].active = entities[0].initialState();
	}

	void runClient(const Size &size, const std::vector<const libcamera::Control<float> *> &ids)
	{
		ControlList list(controls::controls);
		for (const libcamera::Control<float> *id : ids)
			list.set(*id, 0.5f);

		acquire();
		ASSERT_EQ(configure(size), 0) << handler_->lastError;
		ASSERT_EQ(start(&list), 0) << handler_->lastError;
	}

	/* Leaves the device and the journal as they are now. */
	void kill()
	{
		const State left = entities[0].active;
		const fs::path journal = fs::directory_iterator(shared_.journalDirectory)->path();

		fs::copy(journal, journal.string() + ".kept");
		release();
		fs::rename(journal.string() + ".kept", journal);
		entities[0].active = left;
	}

	int32_t &value(uint32_t id) { return entities[0].active.controls.at(id); }
	std::array<int32_t, 3> values()
	{
		return { value(V4L2_CID_BRIGHTNESS), value(V4L2_CID_CONTRAST), value(V4L2_CID_SATURATION) };
	}
};

TEST_F(ClientState, SensorStartsFromItsDefaultsAndGoesBackToThem)
{
	source(MEDIA_ENT_F_CAM_SENSOR);
	value(V4L2_CID_BRIGHTNESS) = 7;

	runClient({ 640, 480 }, { &controls::Saturation });
	EXPECT_EQ(values(), (std::array{ 100, 100, 50 }));

	/* The same client keeps its controls. */
	camera_->stop();
	ASSERT_EQ(configure({ 1280, 720 }), 0);
	EXPECT_EQ(value(V4L2_CID_SATURATION), 50);

	release();
	EXPECT_EQ(values(), (std::array{ 100, 100, 100 }));
	EXPECT_TRUE(fs::is_empty(shared_.journalDirectory));
}

TEST_F(ClientState, WhatTheUserSetsBeforeOrDuringAStreamStays)
{
	decoder();
	value(V4L2_CID_BRIGHTNESS) = 7;
	value(V4L2_CID_SATURATION) = 8;

	runClient({ 720, 480 }, { &controls::Contrast, &controls::Saturation });
	EXPECT_EQ(values(), (std::array{ 7, 50, 50 }));
	value(V4L2_CID_CONTRAST) = 9;

	release();
	EXPECT_EQ(values(), (std::array{ 7, 9, 8 }));
}

TEST_F(ClientState, NextClientTakesBackWhatAKilledOneSet)
{
	decoder();
	value(V4L2_CID_SATURATION) = 8;

	runClient({ 720, 480 }, { &controls::Contrast, &controls::Saturation });
	kill();
	EXPECT_EQ(values(), (std::array{ 100, 50, 50 }));
	value(V4L2_CID_CONTRAST) = 9;

	runClient({ 720, 480 }, {});
	EXPECT_EQ(values(), (std::array{ 100, 9, 8 }));
	EXPECT_TRUE(fs::is_empty(shared_.journalDirectory));
}

TEST_F(ClientState, JournalThatIsDamagedOrNoFileDoesNoHarm)
{
	decoder();
	runClient({ 720, 480 }, { &controls::Contrast });
	const fs::path journal = fs::directory_iterator(shared_.journalDirectory)->path();
	const fs::path other = journal.string() + ".other";
	release();

	const std::string noise(5003, '\xa5');
	std::ofstream(other) << noise;

	const std::function<void()> kinds[] = {
		[&] { fs::copy(other, journal); },
		[&] { fs::create_symlink(other, journal); },
		[&] { fs::create_hard_link(other, journal); },
		[&] { fs::create_directory(journal); },
		[&] { mkfifo(journal.c_str(), 0600); },
	};

	for (const std::function<void()> &make : kinds) {
		make();
		runClient({ 720, 480 }, { &controls::Contrast });
		release();

		EXPECT_EQ(values(), (std::array{ 100, 100, 100 }));
		EXPECT_EQ((std::ostringstream() << std::ifstream(other).rdbuf()).str(), noise);
		fs::remove(journal);
	}
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
