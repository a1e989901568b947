/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What libcamera promises its clients about requests, fences and threads
 */

#include <atomic>
#include <sys/eventfd.h>
#include <thread>

#include <libcamera/fence.h>
#include <libcamera/formats.h>

#include <gtest/gtest.h>

#include "support/client.h"
#include "support/picture.h"

using namespace std::chrono_literals;

namespace libcamera::padwalk::lab {

namespace {

/* With a native format and with a converted one. */
class Requests : public testing::TestWithParam<PixelFormat>
{
protected:
	Requests()
	{
		client.configure({ { GetParam(), { 320, 240 } } });
		client.start(nullptr, 0);
	}

	~Requests() override { client.stop(); }

	/* Returns the request, whose buffer waits for \a fence unless that is negative. */
	Request *queue(int fence = -1)
	{
		const size_t index = requests.size();
		Request *request = requests.emplace_back(client.camera().createRequest()).get();

		request->addBuffer(client.stream().stream(), client.buffer(index),
				   fence < 0 ? nullptr : std::make_unique<Fence>(UniqueFD(dup(fence))));
		require(!client.camera().queueRequest(request), "queue a request");
		return request;
	}

	Client client{ Board("sun6i-ov5640") };
	std::vector<std::unique_ptr<Request>> requests;
	const UniqueFD event{ eventfd(0, EFD_CLOEXEC) };
};

INSTANTIATE_TEST_SUITE_P(, Requests, testing::Values(formats::UYVY, formats::XRGB8888),
			 [](const auto &test) { return test.param.toString(); });

TEST_P(Requests, KeepTheirOrderBehindASignalledFence)
{
	eventfd_write(event.get(), 1);
	for (Request *request : { queue(), queue(event.get()), queue() }) {
		ASSERT_EQ(client.wait(), request);
		EXPECT_EQ(request->status(), Request::RequestComplete);
	}

	EXPECT_LT(barsError(*requests[1], client.stream()), 4);
}

TEST_P(Requests, FenceThatExpiresCancelsItsOwnRequestAlone)
{
	for (Request *request : { queue(), queue(event.get()), queue() }) {
		ASSERT_EQ(client.wait(), request);
		EXPECT_EQ(request->status(),
			  request == requests[1].get() ? Request::RequestCancelled : Request::RequestComplete);
	}

	EXPECT_TRUE(client.buffer(1)->releaseFence());
	EXPECT_LT(barsError(*requests[2], client.stream()), 4);
}

TEST_P(Requests, StopCompletesThoseBehindAFenceInOrder)
{
	const std::deque<Request *> queued = { queue(), queue(event.get()), queue() };

	EXPECT_EQ(client.stop(), queued);
	EXPECT_EQ(queued[1]->status(), Request::RequestCancelled);
}

TEST_P(Requests, CompleteWhileOtherThreadsValidate)
{
	std::atomic<bool> done = false;
	const auto validate = [&] {
		do {
			const std::unique_ptr<CameraConfiguration> config =
				client.camera().generateConfiguration({ StreamRole::Viewfinder });
			EXPECT_EQ(config->validate(), CameraConfiguration::Valid);
			std::this_thread::sleep_for(10ms);
		} while (!done);
	};
	std::thread first(validate);
	std::thread second(validate);

	for (Request *request : { queue(), queue(), queue() }) {
		EXPECT_EQ(client.wait(), request);
		EXPECT_EQ(request->status(), Request::RequestComplete);
	}

	done = true;
	first.join();
	second.join();
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
