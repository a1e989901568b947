/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Long use, and a failure of each ioctl in turn
 */

#include <malloc.h>
#include <set>
#include <stdio.h>
#include <string.h>

#include <libcamera/logging.h>

#include <libcamera/control_ids.h>
#include <libcamera/formats.h>

#include <gtest/gtest.h>

#include "support/client.h"
#include "support/ioctl_tap.h"
#include "support/picture.h"

using namespace std::chrono_literals;

namespace libcamera::padwalk::lab {

namespace {

const Board kRawBoard("unicam-imx219");

struct Usage {
	size_t files = openFiles().size();
	size_t heap = mallinfo2().uordblks + mallinfo2().hblkhd;
	size_t mappings = std::stoul(shell("wc -l </proc/$PPID/maps"));
};

void expectFlat(const char *what, const Usage &before, const Usage &after)
{
	printf("%s: descriptors %zu to %zu, heap %zu to %zu bytes, mappings %zu to %zu\n", what, before.files,
	       after.files, before.heap, after.heap, before.mappings, after.mappings);
	EXPECT_EQ(after.files, before.files);
	EXPECT_LE(after.heap, before.heap + 32768);
	EXPECT_LE(after.mappings, before.mappings + 8);
}

/* Native and debayered by turns. */
void cycle(Client &client, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++) {
		client.wish({ { i % 2 ? formats::NV12 : formats::SRGGB8, { 640, 480 } } }).sensorConfig = SensorConfiguration();
		client.config().sensorConfig->bitDepth = 8;
		client.config().sensorConfig->outputSize = { 640, 480 };
		require(client.config().validate() == CameraConfiguration::Valid && !client.tryConfigure(), "configure");
		client.start(nullptr, 2);
		client.frame();
		client.stop();
	}
}

void endure(unsigned int cycles, unsigned int frames)
{
	{
		Client client(kRawBoard);
		cycle(client, 6);
		const Usage before;
		cycle(client, cycles);
		expectFlat("cycles", before, {});
	}

	const Board board("dcmipp-ov5640");
	Client client(board);
	client.configure({ { formats::UYVY, { 160, 120 } }, { formats::NV12, { 160, 120 } } });
	board.write("frame_interval", 5000);
	client.start();
	client.skip(50);

	const Usage before;
	client.skip(frames);
	expectFlat("frames", before, {});
	board.write("frame_interval", 0);
}

TEST(Endurance, DescriptorsAndMemoryStayFlat)
{
	endure(10, 300);
}

TEST(SlowEndurance, DescriptorsAndMemoryStayFlat)
{
	endure(1000, 10000);
}

/* Lists, configures, streams and stops. Returns the step that failed, or "". */
std::string wholeCycle(std::string *restoredTo = nullptr)
{
	struct Closer {
		~Closer() { closeManager(); }
	} closer;

	std::optional<Client> client;
	try {
		client.emplace(kRawBoard);
	} catch (const std::runtime_error &) {
		return "list";
	}

	if (client->wish({ { formats::SRGGB8, { 640, 480 } } }).validate() != CameraConfiguration::Valid)
		return "list";
	if (client->camera().configure(&client->config())) {
		if (restoredTo)
			*restoredTo = shell("media-ctl -p -d " + kRawBoard.path("media"));
		return "configure";
	}
	if (client->tryConfigure() || client->tryStart())
		return "start";

	const Request *request = client->wait(5s);
	const size_t others = client->stop().size();
	EXPECT_EQ(others + !!request, client->requestCount());
	return request && request->status() == Request::RequestComplete ? "" : "stream";
}

void failEachCall(unsigned int stride)
{
	constexpr int kErrors[] = { EIO, EBUSY, ENODEV, ENOMEM, EINTR, ENOTTY };
	const std::string log = std::string(getenv("TMPDIR")) + "/log";
	const std::string reset = "media-ctl -d " + kRawBoard.path("media") +
				  " -V '1:0[fmt:SRGGB10_1X10/1920x1080]' && media-ctl -p -d " + kRawBoard.path("media");
	IoctlTap &tap = ioctlTap();

	closeManager();
	tap.count = 0;
	ASSERT_EQ(wholeCycle(), "");
	const unsigned int calls = tap.count;
	const size_t files = openFiles().size() + 1;
	std::map<std::string, unsigned int> outcomes;

	for (unsigned int i = 0; i < calls * std::size(kErrors); i += stride) {
		const std::string before = shell(reset);
		std::string after = before;
		logSetFile(log.c_str());

		tap.count = 0;
		tap.error = kErrors[i % std::size(kErrors)];
		tap.failAt = i / std::size(kErrors) + 1;
		const std::string step = wholeCycle(&after);

		SCOPED_TRACE(testing::Message() << "call " << tap.failAt << " (0x" << std::hex << tap.failedRequest << "): " << strerror(tap.error));
		tap.failAt = 0;
		outcomes[step]++;

		const std::string said = (std::ostringstream() << std::ifstream(log).rdbuf()).str();
		EXPECT_EQ(after, before);
		EXPECT_EQ(openFiles().size(), files);
		if (!step.empty()) {
			EXPECT_TRUE(said.find("ERROR") != std::string::npos || said.find("WARN") != std::string::npos) << step << '\n'
														       << said;
			EXPECT_EQ(wholeCycle(), "");
		}
	}

	logSetStream(&std::cerr);
	for (const auto &[step, count] : outcomes)
		printf("%u of %u calls times 6 errors: %s\n", count, calls, step.empty() ? "no harm" : ("error at " + step).c_str());
}

TEST(IoctlFaults, AreReportedOrRetriedAndLeaveNothingBehind)
{
	failEachCall(61);
}

TEST(SlowIoctlFaults, AreReportedOrRetriedAndLeaveNothingBehind)
{
	failEachCall(1);
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
