/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of exposure and white balance, with the real imx219 driver
 */

#include <cmath>
#include <deque>
#include <signal.h>
#include <stdio.h>
#include <utility>

#include <gtest/gtest.h>

#include "padwalk/compat/controls.h"

#include "support/seed.h"

#include "exposure_checks.h"

namespace libcamera::padwalk::lab {

namespace {

using Frame = LitCamera::Frame;
using Streams = LitCamera::Streams;

constexpr Size kSmallest{ 640, 480 };

/* Captures up to the frame of the request that has the controls just set. */
Frame frameWithControls(LitCamera &camera)
{
	for (unsigned int i = 0; i < kMostFrames; i++) {
		if (Frame frame = checkedFrame(camera); frame.controlled)
			return frame;
	}

	throw std::runtime_error("the request with the controls does not complete");
}

/* The parameter tells whether the module is isolated. */
class ExposureModule : public testing::TestWithParam<bool>
{
protected:
	LitCamera camera{ GetParam() };
};

INSTANTIATE_TEST_SUITE_P(, ExposureModule, testing::Bool(),
			 [](const auto &test) { return test.param ? "Isolated" : "InProcess"; });

TEST_P(ExposureModule, FollowsTheLight)
{
	camera.setLight(kBright);
	camera.configure(kSmallest);
	camera.start();
	EXPECT_EQ(moduleProcess() != 0, GetParam());
	const double start = waitUntilSteady(camera, 5).back().exposure();

	for (double light : { kDim, kBright }) {
		const Response response = changeLight(camera, light);
		const Frame &last = response.frames.back();

		EXPECT_LE(response.duration, 8u);
		EXPECT_EQ(response.reversals, 0u);
		EXPECT_NEAR(last.exposure() * light / (start * kBright), 1.0, 0.1);
		expectConverged(last);
	}
}

TEST_P(ExposureModule, ObeysManualControls)
{
	camera.configure(kSmallest);
	for (const ControlId *id :
	     std::initializer_list<const ControlId *>{ &controls::ExposureTime, &controls::AnalogueGain,
						       &controls::ColourGains, &controls::FrameDurationLimits })
		EXPECT_TRUE(camera.controls().count(id)) << id->name();

	if (compat::hasExposureModes()) {
		camera.set(controls::ExposureTimeMode, controls::ExposureTimeModeManual);
		camera.set(controls::AnalogueGainMode, controls::AnalogueGainModeManual);
	} else {
		camera.set(controls::AeEnable, false);
	}
	camera.set(controls::ExposureTime, 5000);
	camera.set(controls::AnalogueGain, 1.0f);
	camera.start();

	Frame frame = checkedFrame(camera);
	EXPECT_NEAR(frame.exposure(), 5000, kLineTime);

	camera.set(controls::ExposureTime, 3000);
	camera.set(controls::AnalogueGain, 4.0f);
	camera.set(controls::AwbEnable, false);
	camera.set(controls::ColourGains, std::array{ 2.0f, 0.5f });
	frame = frameWithControls(camera);

	EXPECT_NEAR(frame.metadata.get(controls::ExposureTime).value(), 3000, kLineTime);
	EXPECT_EQ(frame.metadata.get(controls::AnalogueGain), 4.0f);
	EXPECT_EQ(frame.metadata.get(controls::ColourGains).value()[0], 2.0f);
	EXPECT_NEAR(linear(frame, 0) / linear(frame, 1), 2.0, 0.06);
	EXPECT_NEAR(linear(frame, 2) / linear(frame, 1), 0.5, 0.015);

	/* The driver refuses this exposure unless the frame has been stretched first. */
	camera.setLight(kDim);
	camera.set(controls::ExposureTime, 200000);
	camera.set(controls::AnalogueGain, 1.0f);
	camera.set(controls::FrameDurationLimits, std::array<int64_t, 2>{ 20000, 100000 });
	frame = frameWithControls(camera);

	EXPECT_NEAR(frame.metadata.get(controls::FrameDuration).value(), 100000, kLineTime);
	EXPECT_NEAR(frame.exposure(), 100000 - 4 * kLineTime, kLineTime);
}

class ExposureOfStreams : public testing::TestWithParam<Streams>
{
};

constexpr const char *kStreamsNames[] = { "Processed", "Raw", "Both" };

INSTANTIATE_TEST_SUITE_P(, ExposureOfStreams, testing::Values(Streams::Processed, Streams::Raw, Streams::Both),
			 [](const auto &test) { return kStreamsNames[test.index]; });

TEST_P(ExposureOfStreams, DiffersInEachRequestAndMatchesTheMetadata)
{
	const auto time = [](unsigned int request) { return 2000 + 1700 * static_cast<int32_t>(request * 3 % 7); };
	const auto gain = [](unsigned int request) { return request % 3 ? 2.0f : 1.0f; };

	LitCamera camera(false);
	camera.configure(kSmallest, GetParam());
	camera.set(controls::AeEnable, false);
	camera.set(controls::ExposureTime, 20000);

	unsigned int queued = 0;
	camera.start([&](ControlList &list) {
		list.set(controls::ExposureTime, time(queued));
		list.set(controls::AnalogueGain, gain(queued++));
	});

	/* The first waits for its controls, and no frame is lost after that. */
	std::optional<unsigned int> first;
	for (unsigned int request = 0; request < 20; request++) {
		const Frame frame = checkedFrame(camera);
		first = first.value_or(frame.sequence);

		EXPECT_NEAR(frame.metadata.get(controls::ExposureTime).value(), time(request), kLineTime)
			<< "request " << request;
		EXPECT_EQ(frame.metadata.get(controls::AnalogueGain), gain(request)) << "request " << request;
		EXPECT_EQ(frame.sequence, *first + request);
	}
}

TEST_P(ExposureModule, GivesEveryRequestOneFrameWithItsOwnControls)
{
	struct Wanted {
		int32_t time = 5000;
		float gain = 1.0f;
		float red = 1.0f;
	};

	camera.configure(kSmallest);
	camera.set(controls::AeEnable, false);
	camera.set(controls::AwbEnable, false);
	camera.set(controls::ExposureTime, Wanted().time);
	camera.set(controls::AnalogueGain, Wanted().gain);
	camera.set(controls::ColourGains, std::array{ 1.0f, 1.0f });
	camera.start();

	std::mt19937 random = seededRandom(GetParam() ? "isolated" : "");
	std::deque<Wanted> wanted(camera.client().requestCount());
	Wanted latest;
	const auto queue = [&](Request *request, unsigned int streams) {
		ControlList list(controls::controls);
		if (random() % 2)
			list.set(controls::ExposureTime, latest.time = 2000 + static_cast<int32_t>(random() % 8000));
		if (random() % 3 == 0)
			list.set(controls::AnalogueGain, latest.gain = random() % 2 ? 2.0f : 1.0f);
		if (random() % 3 == 0)
			list.set(controls::ColourGains, std::array{ latest.red = random() % 2 ? 1.5f : 1.0f, 1.0f });
		wanted.push_back(latest);
		camera.client().requeue(request, list, streams);
	};

	int64_t timestamp = 0;
	const auto take = [&] {
		Request *request;
		const Frame frame = camera.take(request);
		const Wanted own = wanted.front();
		wanted.pop_front();

		SCOPED_TRACE(testing::Message() << "request " << request->sequence());
		expectMetadataMatchesPicture(frame);
		EXPECT_GT(frame.metadata.get(controls::SensorTimestamp),
			  std::exchange(timestamp, *frame.metadata.get(controls::SensorTimestamp)));
		EXPECT_NEAR(frame.metadata.get(controls::ExposureTime).value(), own.time, kLineTime);
		EXPECT_EQ(frame.metadata.get(controls::AnalogueGain), own.gain);
		EXPECT_EQ(frame.metadata.get(controls::ColourGains).value()[0], own.red);
		if (frame.grey) {
			EXPECT_NEAR(linear(frame, 0) / linear(frame, 1), own.red, 0.1);
		}
		return request;
	};

	for (unsigned int round = 0; round < 4; round++) {
		for (unsigned int i = 0; i < 10; i++)
			queue(take(), 1 + random() % 3);

		/* The client falls behind, and frames go by without a request. */
		queue(take(), 1);
		std::vector<Request *> held;
		while (!wanted.empty())
			held.push_back(take());
		for (unsigned int dropped = random() % 4; dropped; dropped--)
			camera.step();
		for (Request *request : held)
			queue(request, 1 + random() % 3);
	}
}

TEST(Exposure, GoesOnFromWhereItWasAfterTheModuleIsKilled)
{
	LitCamera camera(true);
	camera.setLight(kDim);
	camera.configure(kSmallest, Streams::Processed);
	camera.set(controls::Saturation, 0.5f);
	camera.start();
	const double before = waitUntilSteady(camera).back().exposure();

	const auto killModule = [] {
		const pid_t old = moduleProcess();
		ASSERT_EQ(kill(old, SIGKILL), 0);
		ASSERT_TRUE(eventually([&] { return kill(old, 0) < 0 && moduleProcess(); }));
	};

	killModule();
	for (unsigned int i = 0; i < 5; i++) {
		const Frame frame = checkedFrame(camera);
		EXPECT_EQ(frame.exposure(), before);
		EXPECT_EQ(frame.metadata.get(controls::Saturation), 0.5f);
	}

	killModule();
	const Response response = changeLight(camera, kBright);
	const double bright = response.frames.back().exposure();
	EXPECT_LE(response.duration + 1, 10u);
	EXPECT_NEAR(bright * kBright / (before * kDim), 1.0, 0.1);

	camera.stop();
	killModule();
	camera.start();
	EXPECT_EQ(checkedFrame(camera).exposure(), bright);
	EXPECT_NEAR(changeLight(camera, kDim).frames.back().exposure() / before, 1.0, 0.1);
}

TEST(Exposure, OfARawStreamIsAutomaticOnRequest)
{
	LitCamera camera(false);
	camera.configure(kSmallest, Streams::Raw);
	EXPECT_EQ(camera.controls().at(&controls::AeEnable).def(), ControlValue(false));

	camera.set(controls::ExposureTime, 1000);
	camera.start();
	const Frames manual = waitUntilSteady(camera, 5);
	EXPECT_EQ(manual.size(), 5u);
	EXPECT_NEAR(manual.back().exposure(), 1000, kLineTime);

	camera.set(controls::AeEnable, true);
	frameWithControls(camera);
	const Frame first = waitUntilSteady(camera).back();
	expectConverged(first);
	EXPECT_GT(first.exposure(), 3000);

	EXPECT_NEAR(changeLight(camera, 0.25).frames.back().exposure() / first.exposure(), 4.0, 0.4);
}

TEST(Exposure, OfARawStreamComesWithBlackAndWhiteFromTheFirstFrame)
{
	LitCamera camera(false);
	camera.configure(kSmallest, Streams::Raw);
	camera.setCast(0.5, 1.0, 0.8);
	camera.start();

	const ControlList metadata = checkedFrame(camera).metadata;
	EXPECT_EQ(metadata.get(controls::SensorBlackLevels).value()[0], 4096);
	EXPECT_NEAR(metadata.get(controls::ColourGains).value()[0], 2.0, 0.1);
	EXPECT_NEAR(metadata.get(controls::ColourGains).value()[1], 1.25, 0.06);
}

TEST(Exposure, AndWhiteOfTheNextProgramStartWhereTheyWere)
{
	LitCamera camera(false);
	camera.setLight(8.0);
	camera.setCast(0.6, 1.0, 0.8);
	camera.configure(kSmallest, Streams::Processed);
	camera.start();
	const Frames frames = waitUntilSteady(camera, 12);
	EXPECT_GT(frames.front().exposure(), 8 * frames.back().exposure());
	camera.stop();

	camera.reopen();
	camera.configure(kSmallest, Streams::Processed);
	camera.start();
	const Frame first = checkedFrame(camera);
	EXPECT_EQ(first.exposure(), frames.back().exposure());
	expectNeutral(first);
}

TEST(Exposure, MakesGreyNeutralUnderAColourCast)
{
	/* At the eight bits of the raw stream, one code of blue would be twice the tolerance. */
	LitCamera camera(false);
	camera.configure(kSmallest, Streams::Processed);
	camera.setCast(1.4, 1.0, 0.5);
	camera.start();

	expectNeutral(waitUntilSteady(camera).back());

	camera.setCast(0.6, 1.0, 1.3);
	expectNeutral(waitUntilSteady(camera, 22).back());
}

TEST(Exposure, GivesFullHdAndResumesItsSearchAfterARestart)
{
	LitCamera camera(false);
	camera.setLight(kDim);
	ASSERT_EQ(camera.configure({ 1920, 1080 }, Streams::Processed), Size(1920, 1080));

	camera.set(controls::FrameDurationLimits, std::array<int64_t, 2>{ 50000, 50000 });
	camera.start();
	const Frame first = checkedFrame(camera);
	EXPECT_NEAR(first.metadata.get(controls::FrameDuration).value(), 50000, kLineTime);
	camera.stop();

	camera.start();
	const Frame second = checkedFrame(camera);
	EXPECT_GT(second.exposure(), 1.1 * first.exposure());
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
