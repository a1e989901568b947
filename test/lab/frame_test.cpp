/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of which frames the requests get, while the sensors run freely
 */

#include <algorithm>
#include <atomic>
#include <ctime>
#include <signal.h>
#include <stdio.h>
#include <thread>
#include <utility>

#include <libcamera/control_ids.h>
#include <libcamera/formats.h>

#include <gtest/gtest.h>

#include "support/seed.h"

#include "lit_camera.h"

using namespace std::chrono_literals;

namespace libcamera::padwalk::lab {

namespace {

const FrameMetadata &firstFrameOf(const Request &request)
{
	return request.buffers().begin()->second->metadata();
}

/* Slows a board's frames down, so that an emulated machine keeps up. */
class SlowFrames
{
public:
	SlowFrames(const Board &board, std::chrono::microseconds interval) : file_(board.path("frame_interval"))
	{
		std::ofstream(file_) << interval.count();
	}
	~SlowFrames() { std::ofstream(file_) << 0; }

private:
	const std::string file_;
};

TEST(Frames, OfTwoVideoNodesAreTheSameInEveryRequest)
{
	constexpr auto kInterval = 60ms;
	const Board board("rkisp1-ov5640");
	const SlowFrames slow(board, kInterval);

	Client client(board);
	client.configure(
		{ { formats::NV12, { 640, 480 } }, { formats::YUYV, { 320, 240 } }, { formats::NV21, { 160, 120 } } });

	/* While this holds libcamera's thread up, the driver runs out of buffers and drops frames. */
	std::atomic<unsigned int> stalledFrames = 0;
	client.camera().requestCompleted.connect(
		&stalledFrames, [&](Request *) { std::this_thread::sleep_for(stalledFrames.exchange(0) * kInterval); });
	client.start();

	std::mt19937 random = seededRandom();
	std::deque<float> saturations(client.requestCount(), 1.0f);
	int64_t previous = 0;

	for (unsigned int i = 0; i < 100; i++) {
		Request *request = client.wait();
		ASSERT_TRUE(request && request->status() == Request::RequestComplete);
		SCOPED_TRACE(testing::Message() << "request " << i);

		const int64_t timestamp = request->metadata().get(controls::SensorTimestamp).value();
		EXPECT_GT(timestamp, std::exchange(previous, timestamp));
		EXPECT_NEAR(request->metadata().get(controls::Saturation).value(), saturations.front(), 0.02);
		saturations.pop_front();

		/* The lab leaves half an interval at least between two frames. */
		for (const auto &[stream, buffer] : request->buffers()) {
			EXPECT_EQ(buffer->metadata().sequence, firstFrameOf(*request).sequence);
			EXPECT_NEAR(static_cast<double>(buffer->metadata().timestamp), static_cast<double>(timestamp),
				    std::chrono::nanoseconds(kInterval / 2).count());
		}

		ControlList list(controls::controls);
		saturations.push_back(random() % 3 ? saturations.back() : 0.25f * static_cast<float>(random() % 8));
		list.set(controls::Saturation, saturations.back());
		stalledFrames = random() % 15 ? 0 : 1 + random() % 6;
		client.requeue(request, list, random() % 2 ? 1 : 1 + random() % 7);
	}

	client.stop();
	client.camera().requestCompleted.disconnect(&stalledFrames);
}

struct LoneRequest {
	/* The frames from one completion to the next. */
	unsigned int step;
	std::chrono::duration<double> processorTime;
};

/*
 * By the board's own count, as some drivers do not count what they drop.
 * The median leaves out a stall of the machine.
 */
LoneRequest captureWithOneRequest(const Board &board, std::chrono::microseconds interval)
{
	const SlowFrames slow(board, interval);

	Client client(board);
	const StreamConfiguration usual = client.camera().generateConfiguration({ StreamRole::Viewfinder })->at(0);
	const std::vector<Size> sizes = usual.formats().sizes(usual.pixelFormat);
	client.configure({ { usual.pixelFormat,
			     *std::ranges::find_if(sizes, [](const Size &size) { return size.width >= 320; }) } });
	client.start(nullptr, 1);

	const std::clock_t began = std::clock();
	std::vector<unsigned int> steps;
	std::optional<unsigned int> before;
	while (steps.size() < 11) {
		unsigned int frame = firstFrameOf(client.frame()).sequence;
		if (std::ifstream count{ board.path("frames") })
			count >> frame;
		if (before)
			steps.push_back(frame - *before);
		before = frame;
	}
	const std::chrono::duration<double> used(static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC);

	printf("%s: %s\n", board.name().c_str(), testing::PrintToString(steps).c_str());
	std::ranges::sort(steps);
	return { steps[steps.size() / 2], used / steps.size() };
}

class FramesOf : public testing::TestWithParam<std::string>
{
};

INSTANTIATE_TEST_SUITE_P(, FramesOf, testing::ValuesIn(Board::names()), BoardTestName());

/* Frames also pass while one is processed, so the sensor must be no faster than the machine. */
TEST_P(FramesOf, OneRequestAreEveryThirdAtLeast)
{
	const Board board(GetParam());
	std::chrono::microseconds interval = 60ms;

	LoneRequest result = captureWithOneRequest(board, interval);
	while (result.step > 3 && result.processorTime > interval / 2 && interval < 1s)
		result = captureWithOneRequest(board, interval *= 3);

	EXPECT_LE(result.step, 3U);
}

TEST(Frames, GoOnInEveryCameraWhileTheModuleIsStopped)
{
	constexpr auto kInterval = 250ms;
	const Board rawBoard("imx7-imx219");
	const Board otherBoard("dcmipp-ov5640");

	LitCamera camera(true);
	const SlowFrames slowRaw(rawBoard, kInterval);
	const SlowFrames slowOther(otherBoard, kInterval);
	camera.configure({ 320, 240 }, LitCamera::Streams::Processed);
	rawBoard.write("frame_clock", 1);

	Client other(otherBoard);
	other.configure({ { formats::YUYV, { 320, 240 } } });

	/* Each camera has a thread, and counts the frames that it gets and those that go missing. */
	struct Count {
		std::atomic<unsigned int> frames;
		std::atomic<unsigned int> lost;
	};
	std::array<Count, 2> counts = {};
	const auto watch = [](const std::stop_token &stop, Client *client, Count *count) {
		std::optional<unsigned int> expected;
		while (Request *request = stop.stop_requested() ? nullptr : client->wait()) {
			const unsigned int frame = firstFrameOf(*request).sequence;
			count->lost += frame - std::exchange(expected, frame + 1).value_or(frame);
			count->frames++;
			client->requeue(request);
		}
	};

	other.start();
	camera.client().start();
	const std::jthread first(watch, &camera.client(), &counts[0]);
	const std::jthread second(watch, &other, &counts[1]);
	ASSERT_TRUE(eventually([&] { return counts[0].frames > 8; }));
	for (Count &count : counts)
		count.frames = count.lost = 0;

	const pid_t module = moduleProcess();
	ASSERT_EQ(kill(module, SIGSTOP), 0);
	constexpr unsigned int kFrames = 10s / kInterval;
	EXPECT_TRUE(eventually([&] { return counts[0].frames >= kFrames && counts[1].frames >= kFrames; }));

	kill(module, SIGKILL);
	EXPECT_TRUE(eventually([&] { return counts[0].frames >= kFrames + 10; }));
	EXPECT_EQ(counts[0].lost, 0U);
	EXPECT_EQ(counts[1].lost, 0U);
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
