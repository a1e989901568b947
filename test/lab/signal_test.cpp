/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A video source whose signal changes
 */

#include <libcamera/formats.h>

#include <gtest/gtest.h>

#include "support/client.h"

namespace libcamera::padwalk::lab {

namespace {

/* Returns once a request is cancelled. */
void changeWidth(const Board &board, Client &client, const char *highByte)
{
	board.write("chip_register", std::string("f 8583 ") + highByte);
	board.write("interrupt", 1);

	Request *request;
	while ((request = client.wait()) && request->status() == Request::RequestComplete)
		client.requeue(request);
	require(request, "have a request cancelled");
}

TEST(SignalChange, CancelsTheRequestsAndTheNewFormatIsOffered)
{
	const Board board("unicam-tc358743");
	Client client(board);
	client.configure({ { formats::UYVY, { 1280, 720 } } });
	client.start();
	client.frame();

	changeWidth(board, client, "04");
	client.stop();
	EXPECT_EQ(client.camera().start(), -ENOLINK);

	const StreamConfiguration usual = client.camera().generateConfiguration({ StreamRole::Viewfinder })->at(0);
	EXPECT_EQ(usual.size, Size(1024, 720));

	client.configure({ { usual.pixelFormat, usual.size } });
	client.start();
	EXPECT_EQ(client.frame().status(), Request::RequestComplete);
	board.write("chip_register", "f 8583 05");
}

TEST(SignalChange, CameraGoesAndReturnsIfTheClientDoesNotStop)
{
	const Board board("unicam-tc358743");
	const std::string id = findCamera(board)->id();

	{
		Client client(board);
		client.configure({ { formats::UYVY, { 1280, 720 } } });
		client.start();
		client.frame();

		changeWidth(board, client, "04");
		ASSERT_TRUE(
			eventually([&] { return manager().get(id) && manager().get(id).get() != &client.camera(); }));
		EXPECT_EQ(client.camera().createRequest(), nullptr);

		/* The new one does not wait for the old one to be released. */
		Client next(manager().get(id));
		next.configure({ { formats::UYVY, { 1024, 720 } } });
		next.start();
		next.frame();
	}

	EXPECT_EQ(openDevices(), std::vector<std::string>());
	board.write("chip_register", "f 8583 05");
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
