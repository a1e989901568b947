/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Faults of devices and of other programs
 */

#include <algorithm>
#include <atomic>
#include <sched.h>
#include <sstream>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <thread>
#include <unistd.h>

#include <libcamera/logging.h>

#include <libcamera/control_ids.h>
#include <libcamera/formats.h>

#include <gtest/gtest.h>

#include "support/client.h"
#include "support/picture.h"

using namespace std::chrono_literals;

namespace libcamera::padwalk::lab {

namespace {

const Client::Wanted kSmallUyvy{ formats::UYVY, { 320, 240 } };

/* Runs the stock cam on a camera, in another process. */
std::string otherProgram(const std::string &id, const std::string &options)
{
	return "cam -c '" + id + "' -s pixelformat=UYVY,width=320,height=240 " + options + " 2>&1";
}

TEST(Faults, NoDeviceNodeStaysOpenWhileNoCameraIsAcquired)
{
	for (const std::shared_ptr<Camera> &camera : manager().cameras())
		camera->generateConfiguration({ StreamRole::Viewfinder });
	EXPECT_EQ(openDevices(), std::vector<std::string>());

	{
		Client client(Board("unicam-imx219"));
		client.configure({ { formats::NV12, { 320, 240 } } });
		client.start();
		client.frame();
		EXPECT_NE(openDevices(), std::vector<std::string>());
	}

	EXPECT_EQ(openDevices(), std::vector<std::string>());
}

TEST(Faults, ManagerThatStopsAtOnceLetsGoOfItsDevices)
{
	/* On one CPU and ahead of the manager's thread, which then never reaches its event loop. */
	std::thread([] {
		cpu_set_t first = {};
		CPU_SET(0, &first);
		const sched_param urgent = { 1 };
		ASSERT_EQ(sched_setaffinity(0, sizeof(first), &first), 0);
		ASSERT_EQ(sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &urgent), 0);

		closeManager();
		EXPECT_FALSE(manager().cameras().empty());
		closeManager();
	}).join();

	EXPECT_EQ(openDevices(), std::vector<std::string>());
}

TEST(Faults, SourceWithoutFramesIsReportedAndStops)
{
	const Board board("sun6i-ov5640");
	const std::string log = std::string(getenv("TMPDIR")) + "/log";
	Client client(board);
	client.configure({ kSmallUyvy });

	board.write("frame_clock", 0);
	logSetFile(log.c_str());
	client.start();
	EXPECT_TRUE(eventually([&] {
		return (std::ostringstream() << std::ifstream(log).rdbuf()).str().find("No frames arrive") !=
		       std::string::npos;
	}));

	const std::deque<Request *> requests = client.stop();
	logSetStream(&std::cerr);
	board.write("frame_clock", 1);

	EXPECT_EQ(std::ranges::count(requests, Request::RequestCancelled, &Request::status), client.requestCount());
}

TEST(Faults, DamagedFramesAreMarkedIfTheClientHasThemAndDroppedOtherwise)
{
	const Board board("dcmipp-ov5640");

	for (const PixelFormat &format : { formats::UYVY, formats::NV12 }) {
		Client client(board);
		client.configure({ { format, { 320, 240 } } });
		board.write("errors", 2);
		client.start();

		std::string marks;
		unsigned int sequence = 0;
		for (unsigned int i = 0; i < 5; i++) {
			Request *request = client.wait();
			ASSERT_TRUE(request && request->status() == Request::RequestComplete);

			const FrameMetadata &frame = request->buffers().begin()->second->metadata();
			marks += frame.status == FrameMetadata::FrameError ? 'x' : '.';
			sequence = i ? sequence : frame.sequence;
			client.requeue(request);
		}

		if (format == formats::UYVY)
			EXPECT_TRUE(marks.starts_with('x') && marks.ends_with("...")) << marks;
		else
			EXPECT_TRUE(marks == "....." && sequence > 0) << marks << " from " << sequence;
	}
}

TEST(Faults, EveryStepFailsCleanlyForWantOfDescriptors)
{
	const Board board("unicam-imx219");
	rlimit usual;
	ASSERT_EQ(getrlimit(RLIMIT_NOFILE, &usual), 0);
	const rlimit low = { 256, usual.rlim_max };
	ASSERT_EQ(setrlimit(RLIMIT_NOFILE, &low), 0);

	/* Returns how many free descriptors it took. */
	const auto withMoreAndMore = [](const std::function<int()> &step) {
		std::vector<UniqueFD> taken;
		while (taken.emplace_back(dup(STDERR_FILENO)).isValid()) {
		}
		taken.pop_back();

		unsigned int free = 0;
		for (; step() && !taken.empty(); free++)
			taken.pop_back();
		return free;
	};

	{
		Client client(board);
		client.generate({ { formats::NV12, { 320, 240 } } }).validate();
		EXPECT_GT(withMoreAndMore([&] { return client.configureUnchecked(); }), 1U);
		EXPECT_GT(withMoreAndMore([&] { return client.startUnchecked(); }), 1U);
		EXPECT_LT(barsError(client.skip(3), client.stream()), 4);
	}

	setrlimit(RLIMIT_NOFILE, &usual);
}

TEST(Faults, KilledClientLeavesTheCameraUsable)
{
	const Board board("sun6i-ov5640");
	shell("cd $TMPDIR; rm -f frame; " + otherProgram(findCamera(board)->id(), "-C -Fframe >/dev/null") +
	      " & while kill -0 $! && [ ! -s frame ]; do sleep 0.1; done; kill -KILL $! && ! wait $!");

	Client client(board);
	client.configure({ kSmallUyvy });
	client.start();
	EXPECT_LT(barsError(client.skip(2), client.stream()), 4);
}

TEST(Faults, SecondProcessCannotConfigureButListsWithoutHarm)
{
	/* Both the sensor and the bridge answer TRY with EBUSY while they stream. */
	const Board board("dcmipp-ov5640");
	const std::string id = findCamera(board)->id();

	Client client(board);
	client.configure({ kSmallUyvy });
	const std::string before = shell("media-ctl -p -d " + board.path("media") + " | grep fmt");
	board.write("frame_interval", 200000);
	client.start();
	unsigned int sequence = client.frame().buffers().begin()->second->metadata().sequence;

	std::atomic<bool> done = false;
	std::string listed;
	std::string refused;
	std::thread other([&] {
		listed = shell(otherProgram(id, "-l") + " || true");
		refused = shell("padwalk apply dcmipp 2>&1; echo status $?");
		done = true;
	});

	while (!done)
		EXPECT_EQ(client.frame().buffers().begin()->second->metadata().sequence, ++sequence);
	other.join();
	board.write("frame_interval", 0);

	EXPECT_NE(listed.find("(" + id + ")"), std::string::npos) << listed;
	EXPECT_NE(listed.find("Failed to acquire"), std::string::npos) << listed;
	EXPECT_TRUE(refused.ends_with("status 5")) << refused;
	EXPECT_EQ(shell("media-ctl -p -d " + board.path("media") + " | grep fmt"), before);
}

TEST(Faults, FormatsThatWereHiddenByAnotherStreamAppearOnceItEnds)
{
	const Board board("dcmipp-ov5640");
	const auto countSizes = [&] {
		const StreamFormats formats =
			findCamera(board)->generateConfiguration({ StreamRole::Viewfinder })->at(0).formats();
		size_t count = 0;
		for (const PixelFormat &format : formats.pixelformats())
			count += formats.sizes(format).size();
		return count;
	};

	const size_t idle = countSizes();
	const std::string other =
		shell("cd $TMPDIR; rm -f frame; " + otherProgram(findCamera(board)->id(), "-C -Fframe >/dev/null") +
		      " & while kill -0 $! && [ ! -s frame ]; do sleep 0.1; done; echo $!");
	closeManager();
	const size_t busy = countSizes();
	shell("kill -INT " + other + "; while [ -e /proc/" + other + "/exe ]; do sleep 0.1; done");

	EXPECT_GT(busy, 0U);
	EXPECT_LT(busy, idle);
	EXPECT_EQ(countSizes(), idle);
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
