/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A failure of each ioctl in turn
 */

#include <map>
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

void failEachCall(int error, unsigned int first, unsigned int stride)
{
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

	for (unsigned int call = first; call <= calls; call += stride) {
		const std::string before = shell(reset);
		std::string after = before;
		logSetFile(log.c_str());

		tap.count = 0;
		tap.error = error;
		tap.failAt = call;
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
		printf("%u of %u calls: %s\n", count, calls, step.empty() ? "no harm" : ("error at " + step).c_str());
}

using IoctlFaults = testing::TestWithParam<int>;
using SlowIoctlFaults = IoctlFaults;

const auto kErrors = testing::Values(EIO, EBUSY, ENODEV, ENOMEM, EINTR, ENOTTY);
const auto kErrorName = [](const auto &test) { return strerrorname_np(test.param); };
INSTANTIATE_TEST_SUITE_P(, IoctlFaults, kErrors, kErrorName);
INSTANTIATE_TEST_SUITE_P(, SlowIoctlFaults, kErrors, kErrorName);

TEST_P(IoctlFaults, AreReportedOrRetriedAndLeaveNothingBehind)
{
	/* Each error has a sample of its own. */
	failEachCall(GetParam(), GetParam(), 61);
}

TEST_P(SlowIoctlFaults, AreReportedOrRetriedAndLeaveNothingBehind)
{
	failEachCall(GetParam(), 1, 1);
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
