/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A receiver's driver is unbound while it streams
 */

#include <atomic>
#include <filesystem>

#include <libcamera/formats.h>

#include <gtest/gtest.h>

#include "support/client.h"
#include "support/picture.h"

namespace libcamera::padwalk::lab {

namespace {

class Unbinding : public testing::TestWithParam<std::string>
{
};

INSTANTIATE_TEST_SUITE_P(, Unbinding, testing::ValuesIn(Board::names()), BoardTestName());

void startConverted(Client &client)
{
	require(client.generate({ { formats::XRGB8888, { 320, 240 } } }).validate() != CameraConfiguration::Invalid &&
			!client.configureUnchecked(),
		"configure");
	client.start();
}

TEST_P(Unbinding, CompletesEveryRequestAndTheCameraReturns)
{
	namespace fs = std::filesystem;

	const Board board(GetParam());
	const fs::path media = fs::canonical(board.path("media"));
	const fs::path device = fs::canonical("/sys/bus/media/devices" / media.filename()).parent_path();
	const fs::path driver = fs::canonical(device / "driver");
	const auto tell = [&](const char *file) {
		shell("echo " + device.filename().string() + " >" + (driver / file).string());
	};

	const std::string id = findCamera(board)->id();
	std::atomic<bool> disconnected = false;

	{
		Client client(manager().get(id));
		client.camera().disconnected.connect(&client, [&] { disconnected = true; });
		startConverted(client);
		client.frame();

		tell("unbind");
		EXPECT_TRUE(eventually([&] { return disconnected && !findCamera(board); }));
		EXPECT_EQ(client.stop().size(), client.requestCount() - 1);
		client.camera().disconnected.disconnect(&client);
	}

	EXPECT_EQ(openDevices(), std::vector<std::string>());

	/*
	 * libcamera gives a device up if its graph grows while it is being read,
	 * as these drivers' do after the event.
	 */
	shell("udevadm control --stop-exec-queue");
	tell("bind");
	shell("udevadm control --start-exec-queue");
	ASSERT_TRUE(eventually([&] { return manager().get(id) != nullptr; }));

	Client client(manager().get(id));
	startConverted(client);
	Request &request = client.skip(3);

	/* The others paint nothing, or show their bars only on request. */
	if (board.name() == "vimc") {
		EXPECT_LT(barsError(request, client.stream()), 4);
	}
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
