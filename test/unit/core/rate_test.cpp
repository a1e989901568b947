/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The frame rate that a client asks for
 */

#include <cmath>

#include "frame_pacer.h"
#include "streaming.h"

using namespace std::chrono_literals;

namespace libcamera::padwalk::fake {

namespace {

/* The share of frames that is kept, with four buffers always queued. */
double keptShare(int64_t nominal, int64_t real, int64_t wanted)
{
	constexpr unsigned int kFrames = 3000;

	FramePacer pacer;
	pacer.setDurations(nominal, wanted);
	unsigned int kept = 0;

	for (unsigned int i = 0; i < kFrames; i++) {
		if (i > 3)
			pacer.frameCaptured(i * real * 1000);

		if (pacer.isDue(std::min(i, 3U))) {
			pacer.keep(std::min(i, 3U));
			kept++;
		}
	}

	return static_cast<double>(kept) / kFrames;
}

TEST(Pacing, GivesTheMeanRateWhateverTheSourceReallyDoes)
{
	EXPECT_NEAR(keptShare(16667, 16667, 33333), 0.5, 0.002);
	EXPECT_NEAR(keptShare(20000, 20000, 33333), 0.6, 0.002);
	EXPECT_NEAR(keptShare(33333, 33333, 10000000), 1.0 / 300, 0.0004);
	EXPECT_NEAR(keptShare(16667, 33333, 33333), 1, 0.002);
	EXPECT_NEAR(keptShare(16667, 25000, 50000), 0.5, 0.002);

	/* Without timestamps, it counts. */
	EXPECT_NEAR(keptShare(16667, 0, 50000), 1.0 / 3, 0.002);
}

TEST(Pacing, KeepsEveryFrameOfASourceThatIsNoFaster)
{
	EXPECT_EQ(keptShare(33333, 33000, 33366), 1);
	EXPECT_EQ(keptShare(33333, 33333, 16666), 1);
	EXPECT_EQ(keptShare(33333, 33333, INT64_MIN), 1);
	EXPECT_EQ(keptShare(0, 33333, 100000), 1);
}

TEST(Pacing, TellsTheTimeBetweenFramesThoughSomeAreLost)
{
	FramePacer pacer;
	pacer.frameCaptured(1000000);
	EXPECT_EQ(pacer.frameTime(), 0);

	for (uint64_t milliseconds : { 21, 41, 101, 141 })
		pacer.frameCaptured(milliseconds * 1000000);
	EXPECT_EQ(pacer.frameTime(), 20000);

	pacer.setDurations(20000, 100000);
	EXPECT_EQ(pacer.frameTime(), 100000);
}

TEST(DurationLimits, TakeInTheHighestRateAsItIsListedAndAsItIsCalled)
{
	const auto shortest = [](int64_t own) {
		ControlInfoMap::Map map = { { &controls::FrameDurationLimits, ControlInfo(own, own) } };
		widenDurationLimits(map, 0, kLongestDuration);
		return map.begin()->second.min().get<int64_t>();
	};

	EXPECT_EQ(shortest(16667), 16666);
	EXPECT_EQ(shortest(33333), 33333);
	EXPECT_EQ(shortest(33367), 33333);
	EXPECT_EQ(shortest(66667), 66666);

	for (int millihertz = 1000; millihertz < 250000; millihertz += 137) {
		const double listed = std::round(millihertz / 10.0) / 100;
		const int64_t own = std::llround(1e9 / millihertz);

		ASSERT_LE(shortest(own), static_cast<int64_t>(1e6 / listed)) << listed;
		ASSERT_LE(shortest(own), static_cast<int64_t>(1e9 / millihertz)) << listed;
		ASSERT_GT(shortest(own) * kDurationTolerance, own) << listed;
	}
}

class Rate : public Streaming
{
protected:
	const State &sensor() const { return entities[0].active; }
	int64_t shortestListed() const
	{
		return camera_->controls().at(&controls::FrameDurationLimits).min().get<int64_t>();
	}
};

TEST_F(Rate, ThatTheSourceLacksIsGivenByDroppingFrames)
{
	line({ { { kUyvy, Size(640, 480), { 60 } } } });
	framePeriod = 16667us;

	for (const PixelFormat &format : { formats::UYVY, formats::NV12 }) {
		acquire();
		ASSERT_EQ(configure({ 640, 480 }, format), 0);
		const ControlList twenty = duration(50000);
		ASSERT_EQ(start(&twenty), 0);

		for (uint8_t value = 100; value < 110; value++)
			ASSERT_TRUE(nextFrame(value));
		ASSERT_TRUE(waitForRequests(4));

		for (int i = 0; i < 4; i++) {
			EXPECT_EQ(byteAt(*completed_[i]), 100 + 3 * i) << format;
			EXPECT_EQ(completed_[i]->metadata().get(controls::FrameDuration), 50000);
		}

		release();
	}
}

TEST_F(Rate, ThatOnlyAnotherModeHasIsListedAndGiven)
{
	line({ { { kYuyv, Size(1280, 720), { 10 } }, { kUyvy, Size(1920, 1080), { 30 } } } });
	acquire();
	ASSERT_EQ(configure({ 1280, 720 }, formats::YUYV), 0);
	EXPECT_EQ(sensor().pads[0].size, Size(1280, 720));
	EXPECT_EQ(shortestListed(), 33333);

	const ControlList thirty = duration(33333);
	ASSERT_EQ(start(&thirty), 0) << handler_->lastError;
	EXPECT_EQ(sensor().pads[0].size, Size(1920, 1080));
	ASSERT_TRUE(nextFrame(90) && waitForRequests(1));
	EXPECT_EQ(byteAt(*completed_[0], 1280 * 720 * 2 - 2), 90);
	EXPECT_EQ(completed_[0]->metadata().get(controls::FrameDuration), 33333);

	camera_->stop();
	const ControlList ten = duration(100000);
	ASSERT_EQ(camera_->start(&ten), 0);
	EXPECT_EQ(sensor().pads[0].size, Size(1280, 720));
}

TEST_F(Rate, InARequestRestartsTheStreamAndKeepsControlsAndNumbering)
{
	Sensor description{ { { kUyvy, Size(1280, 720), { 30 } }, { kUyvy, Size(640, 480), { 90 } } } };
	description.controls[V4L2_CID_SATURATION] = { 0, 200, 100 };
	line(description);
	acquire();

	firstControls_.set(controls::Saturation, 0.5f);
	ASSERT_EQ(configure({ 640, 360 }, formats::NV12), 0);
	ASSERT_EQ(start(), 0);
	ASSERT_TRUE(nextFrame(20) && waitForRequests(1));
	EXPECT_EQ(sensor().rate, 30U);

	requests_[0]->reuse(Request::ReuseBuffers);
	requests_[0]->controls().merge(duration(11111));
	camera_->queueRequest(requests_[0].get());

	ASSERT_TRUE(nextFrame(21) && nextFrame(22) && nextFrame(23));
	ASSERT_TRUE(eventually([&] { return sensor().rate == 90; }));
	ASSERT_TRUE(nextFrame(24) && waitForRequests(5));

	EXPECT_EQ(completed_[3]->metadata().get(controls::FrameDuration), 33333);
	EXPECT_EQ(completed_[4]->metadata().get(controls::FrameDuration), 11111);
	EXPECT_EQ(completed_[4]->metadata().get(controls::Saturation), 0.5f);
	EXPECT_EQ(byteAt(*completed_[4]), 24);
	EXPECT_EQ(frameOf(completed_[4]).sequence, 4U);
}

TEST_F(Rate, ThatAnotherModeFailsToGiveLeavesTheConfiguredOne)
{
	line({ { { kUyvy, Size(1280, 720), { 30 } }, { kUyvy, Size(640, 480), { 90 } } } });
	acquire();
	ASSERT_EQ(configure({ 640, 360 }, formats::NV12), 0);

	answer<v4l2_subdev_format>(0, VIDIOC_SUBDEV_S_FMT, [](auto &call) {
		return call.format.width == 640 ? std::optional(-EIO) : std::nullopt;
	});

	const ControlList ninety = duration(11111);
	ASSERT_EQ(start(&ninety), 0) << handler_->lastError;
	ASSERT_TRUE(nextFrame(20) && waitForRequests(1));
	EXPECT_EQ(completed_[0]->metadata().get(controls::FrameDuration), 33333);
}

TEST_F(Rate, OfAStillIsThatOfItsOwnMode)
{
	line({ { { kUyvy, Size(1280, 720), { 30 } }, { kUyvy, Size(640, 480), { 90 } } } });
	acquire();

	for (const auto &[role, shortest] :
	     { std::pair(StreamRole::Viewfinder, 11111), std::pair(StreamRole::StillCapture, 33333) }) {
		config_ = camera_->generateConfiguration({ role });
		config_->at(0).pixelFormat = formats::NV12;
		config_->at(0).size = { 640, 360 };
		ASSERT_EQ(camera_->configure(config_.get()), 0);
		EXPECT_EQ(shortestListed(), shortest);
	}
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
