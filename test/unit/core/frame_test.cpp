/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of which frame a request gets
 */

#include <deque>
#include <random>
#include <sstream>
#include <stdlib.h>
#include <thread>

#include <libcamera/logging.h>

#include "streaming.h"

using namespace std::chrono_literals;

namespace libcamera::padwalk::fake {

namespace {

/* The tests are a client that queues a request again as soon as it has checked it. */
class Frames : public Streaming
{
protected:
	void configureStreams(const std::vector<std::pair<PixelFormat, Size>> &streams, unsigned int buffers)
	{
		acquire();
		config_ = camera_->generateConfiguration(std::vector(streams.size(), StreamRole::Viewfinder));
		for (size_t i = 0; i < streams.size(); i++) {
			std::tie(config_->at(i).pixelFormat, config_->at(i).size) = streams[i];
			config_->at(i).bufferCount = buffers;
		}
		ASSERT_EQ(config_->validate(), CameraConfiguration::Valid);
		ASSERT_EQ(camera_->configure(config_.get()), 0) << handler_->lastError;

		allocator_ = std::make_unique<FrameBufferAllocator>(camera_);
		for (const StreamConfiguration &stream : *config_)
			ASSERT_GE(allocator_->allocate(stream.stream()), 0);
		for (unsigned int i = 0; i < buffers; i++)
			requests_.push_back(camera_->createRequest(i));
	}

	/* With a buffer of each stream whose bit is set. */
	void queue(Request *request, unsigned int streams = 1, const ControlList &controls = {})
	{
		request->reuse();
		for (unsigned int i = 0; i < config_->size(); i++) {
			Stream *stream = config_->at(i).stream();
			if (streams >> i & 1)
				request->addBuffer(stream, allocator_->buffers(stream)[request->cookie()].get());
		}
		request->controls().merge(controls);
		ASSERT_EQ(camera_->queueRequest(request), 0);
		settle();
	}

	void startAndQueue(unsigned int streams = 1)
	{
		ASSERT_EQ(camera_->start(), 0) << handler_->lastError;
		for (const std::unique_ptr<Request> &request : requests_)
			queue(request.get(), streams);
	}

	/* One frame period. Returns the numbers of the frames that were delivered in it. */
	std::vector<int> tick(unsigned int streams = 1)
	{
		if (!capture(kNode, 0)) {
			drop(kNode);
			starved_++;
		}

		/* A job that begins with this frame has had none of its time yet. */
		const bool wasHeld = processor_ && processor_->isHeld();
		settle();
		if (wasHeld)
			processor_->framePassed();
		settle();
		now_++;

		std::vector<int> delivered;
		for (Request *request : std::exchange(completed_, {})) {
			delivered.push_back(static_cast<int>(frameOf(request).sequence));
			queue(request, streams);
		}
		return delivered;
	}

	/* The frame that has just ended. */
	int now_ = -1;
	unsigned int starved_ = 0;
};

/* The frames that a job takes, and the requests in flight. */
class Overload : public Frames, public testing::WithParamInterface<std::tuple<unsigned int, unsigned int>>
{
protected:
	void expectFreshFrames(unsigned int streams, int settled)
	{
		const unsigned int span = std::get<0>(GetParam());
		processor_->framesPerJob = span;
		startAndQueue(streams);

		unsigned int count = 0;
		for (unsigned int i = 0; i < 40 * span; i++) {
			for (int frame : tick(streams)) {
				if (static_cast<int>(count++) >= settled) {
					EXPECT_LE(now_ - frame, 1.5 * span + 2) << "frame " << frame;
				}
			}
		}
		delivered_ = count;
	}

	unsigned int delivered_ = 0;
};

INSTANTIATE_TEST_SUITE_P(, Overload, testing::Combine(testing::Values(2U, 3U, 10U), testing::Values(1U, 2U, 4U, 8U)));

TEST_P(Overload, TakesTheNewestFrameAndKeepsTheReceiverFed)
{
	const auto [span, requests] = GetParam();
	line(yuvSensor());
	configureStreams({ { formats::NV12, { 320, 240 } } }, requests);
	expectFreshFrames(1, 0);

	EXPECT_EQ(starved_, 0U);
	EXPECT_GE(delivered_, requests > 1 ? 39 : 40 * span / (span + 1) - 1);
}

/* Those that were queued before the overload showed have their frames already. */
TEST_P(Overload, QueuesTheBuffersOfAHardwareStreamJustInTime)
{
	const auto [span, requests] = GetParam();
	line(yuvSensor());
	configureStreams({ { formats::UYVY, { 640, 480 } }, { formats::NV12, { 320, 240 } } }, requests);
	expectFreshFrames(3, static_cast<int>(requests) + 2);

	EXPECT_GE(delivered_, requests > 2 ? 36 : 40 * span / (span + 4) - 1);
}

TEST_F(Frames, BriefDelayOfTheProcessorLosesNone)
{
	line(yuvSensor());
	configureStreams({ { formats::NV12, { 320, 240 } } }, 4);
	startAndQueue();

	int expected = 0;
	for (unsigned int i = 0; i < 60; i++) {
		processor_->framesPerJob = i % 10 == 5 ? 3 : 0;
		for (int frame : tick())
			EXPECT_EQ(frame, expected++);
	}
	EXPECT_EQ(expected, 60);
}

TEST_F(Frames, LongExposureIsNotTakenForAStall)
{
	Sensor sensor = rawSensor();
	sensor.modes.resize(1);
	sensor.modes[0].sizes = Size(640, 480);
	sensor.controls[V4L2_CID_VBLANK].maximum = 1 << 20;
	line(sensor);
	framePeriod = 7ms;
	configureStreams({ { formats::SRGGB10, { 640, 480 } } }, 1);
	startAndQueue();
	while (completed_.empty())
		ASSERT_TRUE(nextFrame(0));

	queue(std::exchange(completed_, {}).at(0), 1, duration(5000000));
	while (completed_.empty())
		ASSERT_TRUE(nextFrame(0));
	EXPECT_NEAR(completed_[0]->metadata().get(controls::FrameDuration).value(), 5000000, 10);
	queue(std::exchange(completed_, {}).at(0));

	std::ostringstream log;
	const unsigned int callsBefore = calls;
	logSetStream(&log);
	Timer longFrame;
	longFrame.start(3500ms);
	eventually([&] { return !longFrame.isRunning(); });
	logSetStream(&std::cerr);

	EXPECT_EQ(log.str(), "");
	EXPECT_EQ(calls, callsBefore);
}

/*
 * A raw sensor feeds one video node directly, and another through a debayering block. Every
 * byte of a frame tells its number and the exposure that the sensor really had for it.
 */
class Lockstep : public Frames, public testing::WithParamInterface<unsigned int>
{
protected:
	static constexpr unsigned int kRawNode = 2;
	static constexpr unsigned int kYuvNode = 4;
	static constexpr Size kSize{ 640, 480 };
	static constexpr int kLevels = 4;
	static constexpr int kNumbers = 50;

	void SetUp() override
	{
		Sensor sensor = rawSensor();
		sensor.modes = { { kRggb10, kSize } };
		line(sensor);
		link(1, add("isp", Bridge{ .debayers = true }));
		link(3, add("yuv", Node()), kFixed);
		ASSERT_TRUE(succeeded(
			quirks.add("{version: 1, drivers: [{driver: fake, reason: r, prefer-isp: true}]}", "file")));
		framePeriod = 7ms;

		const char *seed = getenv("PADWALK_SEED");
		random_.seed((seed ? std::stoul(seed) : 1) * 1000 + GetParam());
	}

	bool oneIn(unsigned int count) { return random_() % count == 0; }

	/* Lines take 6.8 microseconds. */
	static ControlList exposure(int level)
	{
		ControlList list(controls::controls);
		list.set(controls::ExposureTime, 680 * (level + 1));
		list.set(controls::AnalogueGain, static_cast<float>(level + 1));
		return list;
	}

	void queueRandom(Request *request)
	{
		const bool changes = oneIn(3);
		level_ = changes ? static_cast<int>(random_() % kLevels) : level_;
		wanted_.push_back(level_);
		queue(request, 1 + random_() % 7, changes || oneIn(2) ? exposure(level_) : ControlList());
	}

	void sendFrame()
	{
		const std::map<uint32_t, int32_t> &registers = entities[0].active.controls;
		exposures_.push_back(registers.at(V4L2_CID_EXPOSURE) / 100 - 1);
		gains_.push_back(registers.at(V4L2_CID_ANALOGUE_GAIN) / 16 - 1);

		/*
		 * The handler goes by the clock for what it wrote before a gap, so that
		 * must not seem shorter than the frame before.
		 */
		if (gap_)
			std::this_thread::sleep_for((gap_ + 2) * (std::chrono::steady_clock::now() - lastFrame_));

		const int frame = ++now_;
		const auto value =
			static_cast<uint8_t>(16 + frame % kNumbers * kLevels + exposures_[std::max(frame - 2, 0)]);
		const bool lostForAll = frame && !gap_ && oneIn(30);

		std::array nodes = { kRawNode, kYuvNode };
		std::ranges::shuffle(nodes, random_);
		const auto before = std::chrono::steady_clock::now();
		bool arrived = false;

		for (unsigned int node : nodes) {
			const bool lost = lostForAll || (frame && !gap_ && oneIn(30));
			if (!lost && capture(node, value))
				arrived = true;
			else
				drop(node);
			settle();
		}

		gap_ = arrived ? 0 : gap_ + 1;
		lastFrame_ = arrived ? before : lastFrame_;
	}

	void check(Request &request)
	{
		SCOPED_TRACE(testing::Message() << "request " << request.sequence());
		ASSERT_EQ(request.status(), Request::RequestComplete);

		const int frame = static_cast<int>(frameOf(&request).sequence);
		const int level = wanted_.front();
		wanted_.pop_front();

		const int64_t timestamp = request.metadata().get(controls::SensorTimestamp).value();
		EXPECT_GT(timestamp, std::exchange(lastTimestamp_, timestamp));
		EXPECT_EQ(timestamp, (frame + 1) * std::chrono::nanoseconds(framePeriod).count());

		for (const auto &[stream, buffer] : request.buffers()) {
			uint8_t value = 0;
			ASSERT_EQ(pread(buffer->planes()[0].fd.get(), &value, 1, 0), 1);
			EXPECT_EQ((value - 16) / kLevels, frame % kNumbers) << stream->configuration().toString();
			EXPECT_EQ((value - 16) % kLevels, level) << stream->configuration().toString();
			EXPECT_EQ(buffer->metadata().sequence, static_cast<unsigned int>(frame));
			EXPECT_EQ(buffer->metadata().timestamp, static_cast<uint64_t>(timestamp));
		}

		EXPECT_EQ(gains_[std::max(frame - 2, 0)], level);
		EXPECT_EQ(request.metadata().get(controls::ExposureTime), 680 * (level + 1));
		EXPECT_EQ(request.metadata().get(controls::AnalogueGain), level + 1);
	}

	std::mt19937 random_;
	int level_ = 0;
	std::deque<int> wanted_;
	/* What the sensor's registers held at the end of each frame. */
	std::vector<int> exposures_;
	std::vector<int> gains_;

	unsigned int gap_ = 0;
	std::chrono::steady_clock::time_point lastFrame_;
	int64_t lastTimestamp_ = 0;
};

INSTANTIATE_TEST_SUITE_P(, Lockstep, testing::Values(1U, 2U, 3U, 4U, 8U));

TEST_P(Lockstep, EveryRequestHasOneFrameWithItsOwnControls)
{
	configureStreams({ { formats::YUYV, kSize }, { formats::SRGGB10, kSize }, { formats::NV12, { 320, 240 } } },
			 GetParam());

	const ControlList first = exposure(level_);
	ASSERT_EQ(camera_->start(&first), 0) << handler_->lastError;
	for (const std::unique_ptr<Request> &request : requests_)
		queueRandom(request.get());

	constexpr unsigned int kRequests = 150;
	for (unsigned int checked = 0; checked < kRequests && !HasFailure();) {
		ASSERT_LT(now_, static_cast<int>(6 * kRequests));
		processor_->framesPerJob = oneIn(20) ? 2 : 0;
		processor_->framePassed();
		sendFrame();

		for (Request *request : std::exchange(completed_, {})) {
			check(*request);
			checked++;
			queueRandom(request);
		}
	}
}

TEST(FrameCounter, TiesNodesAndEventsTogetherByTime)
{
	constexpr uint64_t kPeriod = 1000;
	FrameCounter counter(2);
	const auto captured = [&](unsigned int node, uint32_t sequence, uint64_t frame) {
		return counter.captured(node, sequence, (frame + 1) * kPeriod + 10 * node,
					std::chrono::nanoseconds(kPeriod));
	};

	/* The events have counted for a while, and the second node starts late. */
	EXPECT_EQ(captured(0, 0, 0), 0);
	EXPECT_EQ(counter.started(71, kPeriod + 100), 1);
	EXPECT_EQ(captured(0, 1, 1), 1);
	EXPECT_EQ(captured(1, 0, 2), 2);
	EXPECT_EQ(captured(0, 2, 2), 2);
	EXPECT_EQ(counter.started(73, 3 * kPeriod + 100), 3);

	/* It does not count the frames that it drops, and is handled late. */
	EXPECT_EQ(captured(0, 3, 3), 3);
	EXPECT_EQ(captured(0, 4, 4), 4);
	EXPECT_EQ(captured(0, 6, 6), 6);
	EXPECT_EQ(captured(1, 1, 4), 4);
	EXPECT_EQ(captured(1, 2, 5), std::nullopt);
	EXPECT_EQ(captured(1, 3, 6), 6);
}

TEST(FrameCounter, TiesEventsToBuffersThatAreStampedAtTheStart)
{
	constexpr std::chrono::nanoseconds kLater(250);
	FrameCounter counter;

	/* The first frame found no buffer, and each event comes a little after its stamp. */
	EXPECT_EQ(counter.captured(0, 0, 2000, {}), 0);
	EXPECT_LE(counter.started(7, 1010, kLater), 0);
	EXPECT_EQ(counter.started(8, 2010, kLater), 0);
	EXPECT_EQ(counter.started(9, 3010, kLater), 1);
	EXPECT_EQ(counter.captured(0, 1, 3000, {}), 1);
	EXPECT_EQ(counter.captured(0, 2, 4000, {}), 2);
	EXPECT_EQ(counter.started(10, 4010, kLater), 2);
}

TEST(FrameCounter, CountsForADriverThatDoesNot)
{
	FrameCounter counter;
	for (FrameNumber frame = 0; frame < 3; frame++)
		EXPECT_EQ(counter.captured(0, 0, 0, {}), frame);
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
