/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Controls, read back from the real drivers
 */

#include <fcntl.h>
#include <sys/ioctl.h>

#include <linux/videodev2.h>

#include <libcamera/control_ids.h>
#include <libcamera/formats.h>
#include <libcamera/property_ids.h>

#include <gtest/gtest.h>

#include "support/client.h"
#include "support/picture.h"

namespace libcamera::padwalk::lab {

namespace {

int deviceControl(const std::string &node, const std::string &name)
{
	const std::string reply = shell("v4l2-ctl -d " + node + " -C " + name);
	return std::stoi(reply.substr(reply.find(':') + 1));
}

/* v4l2-ctl finds no control after one that cannot be queried. */
int deviceControl(const std::string &node, uint32_t id)
{
	const UniqueFD fd(open(node.c_str(), O_RDWR | O_CLOEXEC));
	v4l2_control control = { id, 0 };
	require(!ioctl(fd.get(), VIDIOC_G_CTRL, &control), "read a control");
	return control.value;
}

ControlList frameRate(int64_t rate)
{
	ControlList list(controls::controls);
	list.set(controls::FrameDurationLimits, std::array<int64_t, 2>{ 1000000 / rate, 1000000 / rate });
	return list;
}

TEST(Controls, FifteenFramesASecondShowInTheInterval)
{
	const Board board("sun6i-ov5640");
	Client client(board);
	client.configure({ { formats::UYVY, { 640, 480 } } });
	const ControlList slow = frameRate(15);
	client.start(&slow);

	EXPECT_EQ(client.frame().metadata().get(controls::FrameDuration), 66667);
	EXPECT_NE(shell("v4l2-ctl --get-subdev-fps 0 -d " + board.node("ov5640")).find("15.000"), std::string::npos);
}

TEST(Controls, FifteenFramesASecondShowInTheBlanking)
{
	const Board board("unicam-imx219");
	const std::string sensor = board.node("imx219");
	const auto rate = [&] {
		return 1.0 * deviceControl(sensor, "pixel_rate") /
		       (640 + deviceControl(sensor, "horizontal_blanking")) /
		       (480 + deviceControl(sensor, "vertical_blanking"));
	};

	/* The IPA module sets the rate of the first; the handler that of the second. */
	for (const PixelFormat &format : { formats::NV12, formats::SRGGB10_CSI2P }) {
		Client client(board);
		client.generate({ { format, { 640, 480 } } }).sensorConfig = SensorConfiguration();
		client.config().sensorConfig->bitDepth = 10;
		client.config().sensorConfig->outputSize = { 640, 480 };
		ASSERT_EQ(client.config().validate(), CameraConfiguration::Valid);
		ASSERT_EQ(client.configureUnchecked(), 0);

		const ControlList slow = frameRate(15);
		client.start(&slow);
		EXPECT_NEAR(client.frame().metadata().get(controls::FrameDuration).value(), 66666, 20) << format;
		EXPECT_NEAR(rate(), 15, 0.01) << format;

		client.frame(frameRate(20));
		EXPECT_NEAR(client.skip(12).metadata().get(controls::FrameDuration).value(), 50000, 20) << format;
		EXPECT_NEAR(rate(), 20, 0.01) << format;
	}
}

TEST(Controls, ReachTheSensor)
{
	const Board board("sun6i-ov5640");
	const std::string sensor = board.node("ov5640");
	Client client(board);
	client.configure({ { formats::UYVY, { 640, 480 } } });

	ControlList list(controls::controls);
	list.set(controls::AwbEnable, false);
	list.set(controls::Saturation, 0.0f);
	list.set(controls::draft::TestPatternMode, controls::draft::TestPatternModeColorBars);
	client.start(&list);
	client.frame();

	EXPECT_EQ(deviceControl(sensor, "white_balance_automatic"), 0);
	EXPECT_EQ(deviceControl(sensor, "saturation"), 0);
	EXPECT_EQ(deviceControl(sensor, "test_pattern"), 1);
}

TEST(Webcam, IsBuiltInAndHasGammaAndManualFocusDespiteAControlThatStalls)
{
	const Board board("uvc-stalling");
	const std::string node = board.node("Webcam");
	shell("! v4l2-ctl -C white_balance_temperature -d " + node);
	shell("v4l2-ctl -c gamma=150,contrast=10 -d " + node);

	{
		Client client(board);
		EXPECT_EQ(client.camera().properties().get(properties::Location), properties::CameraLocationFront);
		EXPECT_EQ(client.camera().controls().at(&controls::Gamma), ControlInfo(0.72f, 5.0f));
		client.configure({ { formats::YUYV, { 320, 240 } } });

		ControlList list(controls::controls);
		list.set(controls::Gamma, 2.2f);
		list.set(controls::LensPosition, 4.0f);
		client.start(&list);

		EXPECT_EQ(client.frame().metadata().get(controls::Gamma), 2.2f);
		EXPECT_EQ(deviceControl(node, "gamma"), 220);
		EXPECT_EQ(deviceControl(node, V4L2_CID_FOCUS_AUTO), 0);
		EXPECT_EQ(deviceControl(node, V4L2_CID_FOCUS_ABSOLUTE), 100);
		EXPECT_EQ(deviceControl(node, "contrast"), 10);
	}

	EXPECT_EQ(deviceControl(node, "gamma"), 150);
	EXPECT_EQ(deviceControl(node, "contrast"), 10);
	EXPECT_EQ(deviceControl(node, V4L2_CID_FOCUS_AUTO), 1);
}

TEST(Awkward, LensMovesAndAnUpsideDownSensorIsFlipped)
{
	const Board board("unicam-imx258");
	Client client(board);
	const StreamConfiguration raw = client.camera().generateConfiguration({ StreamRole::Raw })->at(0);
	client.configure({ { raw.pixelFormat, raw.formats().sizes(raw.pixelFormat).front() } });

	ControlList list(controls::controls);
	list.set(controls::LensPosition, client.camera().controls().at(&controls::LensPosition).max().get<float>());
	client.start(&list);

	EXPECT_EQ(deviceControl(board.node("dw9714"), "focus_absolute"), 1023);
	EXPECT_EQ(deviceControl(board.node("imx258"), "vertical_flip"), 1);
	EXPECT_EQ(client.config().orientation, Orientation::Rotate0);
}

TEST(Awkward, SensorsBehindAMultiplexerTakeTurns)
{
	const Board board("mux-ov5640-ov2640");
	Client second(board, "sensor@30");
	second.generate({ { formats::YUYV, { 640, 480 } } }).validate();

	{
		Client first(board, "sensor@3c");
		first.configure({ { formats::YUYV, { 640, 480 } } });
		first.start();
		first.frame();
		EXPECT_EQ(second.configureUnchecked(), -EBUSY);
	}

	ASSERT_EQ(second.configureUnchecked(), 0);
	second.start();
	EXPECT_EQ(second.skip(2).sequence(), 1U);
}

TEST(Awkward, SecondCameraTakesAFreeReceiver)
{
	const Board board("camss-ov5645-ov7251");
	Client rear(board, "sensor@3c");
	Client front(board, "sensor@60");

	rear.configure({ { formats::UYVY, { 1280, 960 } } });
	rear.start();
	front.configure({ { formats::R10_CSI2P, { 640, 480 } } });
	EXPECT_EQ(front.startUnchecked(), 0);
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
