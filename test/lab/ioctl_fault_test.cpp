/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A failure of each ioctl in turn
 */

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <sstream>
#include <stdio.h>
#include <string.h>

#include <libcamera/logging.h>

#include <libcamera/formats.h>

#include <gtest/gtest.h>

#include "support/client.h"
#include "support/ioctl_tap.h"

using namespace std::chrono_literals;

namespace libcamera::padwalk::lab {

namespace {

const Board kRawBoard("unicam-imx219");

/* The links, the formats of all pads and of the video node, and the sensor's controls. */
std::string deviceState()
{
	static const std::string command = "media-ctl -p -d " + kRawBoard.path("media") + " && v4l2-ctl -V -d " +
					   kRawBoard.node("unicam-image") + " && v4l2-ctl -l -d " +
					   kRawBoard.node("imx219");
	return shell(command);
}

/* Gives each pad and the node another format than the cycle's, so that there is something to restore. */
void resetDevice()
{
	static const std::string command =
		"media-ctl -d " + kRawBoard.path("media") + " -V '" +
		shell("media-ctl -p -d " + kRawBoard.path("media") + " | grep -o -m 1 '\"imx219[^\"]*\"'") +
		":0[fmt:SRGGB10_1X10/1920x1080]' && v4l2-ctl -d " + kRawBoard.node("unicam-image") +
		" -v width=1920,height=1080,pixelformat=YUYV";
	shell(command);
}

/* Allocates, starts, takes a frame and stops. Returns the step that failed, or "". */
std::string streamOneFrame(Client &client)
{
	Camera &camera = client.camera();
	Stream *stream = client.stream().stream();
	FrameBufferAllocator allocator(camera.shared_from_this());
	if (allocator.allocate(stream) < 0 || camera.start())
		return "start";

	std::vector<std::unique_ptr<Request>> requests;
	for (const std::unique_ptr<FrameBuffer> &buffer : allocator.buffers(stream)) {
		Request *request = requests.emplace_back(camera.createRequest()).get();
		EXPECT_EQ(request->addBuffer(stream, buffer.get()), 0);
		EXPECT_EQ(camera.queueRequest(request), 0);
	}

	const Request *request = client.wait(5s);
	const size_t others = client.stop().size();
	EXPECT_EQ(others + !!request, requests.size());
	return request && request->status() == Request::RequestComplete ? "" : "stream";
}

struct Cycle {
	/* Empty if none failed. */
	std::string failedStep;
	std::string stateAfterFailedConfigure = {};
	unsigned int lastCallOfConfigure = 0;
};

/* Lists, configures once, streams and stops. */
Cycle wholeCycle()
{
	struct Closer {
		~Closer() { closeManager(); }
	} closer;

	std::optional<Client> client;
	try {
		client.emplace(kRawBoard);
	} catch (const std::runtime_error &) {
		return { "list" };
	}

	if (client->generate({ { formats::SRGGB8, { 640, 480 } } }).validate() != CameraConfiguration::Valid)
		return { "list" };
	if (client->camera().configure(&client->config()))
		return { "configure", deviceState() };

	const unsigned int calls = ioctlTap().count;
	return { streamOneFrame(*client), {}, calls };
}

void failEachCall(int error, unsigned int first, unsigned int stride)
{
	const std::string log = std::string(getenv("TMPDIR")) + "/log";
	IoctlTap &tap = ioctlTap();

	closeManager();
	resetDevice();
	tap.count = 0;
	const Cycle clean = wholeCycle();
	ASSERT_EQ(clean.failedStep, "");
	const unsigned int calls = tap.count;
	const size_t files = openFiles().size() + 1;
	std::map<std::string, unsigned int> outcomes;

	/* A sample must have a call late in configure(), when there is most to restore. */
	std::set<unsigned int> chosen = { clean.lastCallOfConfigure - first };
	for (unsigned int call = first; call <= calls; call += stride)
		chosen.insert(call);

	for (const unsigned int call : chosen) {
		resetDevice();
		const std::string before = deviceState();
		logSetFile(log.c_str());

		tap.count = 0;
		tap.error = error;
		tap.failAt = call;
		const Cycle cycle = wholeCycle();
		const std::string &step = cycle.failedStep;

		SCOPED_TRACE(testing::Message() << "call " << tap.failAt << " (0x" << std::hex << tap.failedRequest
						<< "): " << strerror(tap.error));
		tap.failAt = 0;
		outcomes[step]++;

		const std::string said = (std::ostringstream() << std::ifstream(log).rdbuf()).str();
		if (step == "configure") {
			EXPECT_EQ(cycle.stateAfterFailedConfigure, before);
		}
		EXPECT_EQ(openFiles().size(), files);
		if (!step.empty()) {
			EXPECT_TRUE(said.find("ERROR") != std::string::npos || said.find("WARN") != std::string::npos)
				<< step << '\n'
				<< said;
			EXPECT_EQ(wholeCycle().failedStep, "");
		}
	}

	logSetStream(&std::cerr);
	for (const auto &[step, count] : outcomes)
		printf("%u of %u calls: %s\n", count, calls, step.empty() ? "no harm" : ("error at " + step).c_str());
}

using IoctlFaults = testing::TestWithParam<int>;
using SlowIoctlFaults = IoctlFaults;
using IoctlFaultSweep = IoctlFaults;

constexpr std::array kErrors = { EIO, EBUSY, ENODEV, ENOMEM, EINTR, ENOTTY };
const auto kErrorName = [](const auto &test) { return strerrorname_np(test.param); };
INSTANTIATE_TEST_SUITE_P(, IoctlFaults, testing::ValuesIn(kErrors), kErrorName);
INSTANTIATE_TEST_SUITE_P(, SlowIoctlFaults, testing::ValuesIn(kErrors), kErrorName);
INSTANTIATE_TEST_SUITE_P(, IoctlFaultSweep, testing::ValuesIn(kErrors), kErrorName);

TEST_P(IoctlFaults, AreReportedOrRetriedAndLeaveNothingBehind)
{
	/* Each error has a sample of its own. */
	failEachCall(GetParam(), GetParam(), 61);
}

TEST_P(SlowIoctlFaults, AreReportedOrRetriedAndLeaveNothingBehind)
{
	/* Every call fails once, with the errors in turn. */
	failEachCall(GetParam(), std::ranges::find(kErrors, GetParam()) - kErrors.begin() + 1, kErrors.size());
}

TEST_P(IoctlFaultSweep, AreReportedOrRetriedAndLeaveNothingBehind)
{
	failEachCall(GetParam(), 1, 1);
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
