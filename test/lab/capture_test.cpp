/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Frames and pixels from the base boards
 */

#include <algorithm>
#include <stdio.h>

#include <libcamera/control_ids.h>
#include <libcamera/formats.h>

#include <gtest/gtest.h>

#include "support/client.h"
#include "support/picture.h"

namespace libcamera::padwalk::lab {

namespace {

constexpr Size kQvga{ 320, 240 };
constexpr Size kVga{ 640, 480 };

class CaptureFrom : public testing::TestWithParam<std::string>
{
};

INSTANTIATE_TEST_SUITE_P(, CaptureFrom, testing::ValuesIn(Board::names()), BoardTestName());

TEST_P(CaptureFrom, DefaultsGiveFramesInOrderAndStopCancelsTheRest)
{
	unsigned int cameras = 0;

	for (const std::shared_ptr<Camera> &camera : manager().cameras()) {
		if (!Board(GetParam()).owns(camera->id()))
			continue;

		cameras++;
		for (StreamRole role : { StreamRole::Raw, StreamRole::StillCapture, StreamRole::VideoRecording }) {
			const std::unique_ptr<CameraConfiguration> config = camera->generateConfiguration({ role });
			ASSERT_TRUE(config);
			EXPECT_EQ(config->validate(), CameraConfiguration::Valid);
			EXPECT_TRUE(config->at(0).colorSpace);
		}

		/* The smallest size of the default format, as emulation is slow. */
		Client client(camera);
		const StreamConfiguration usual = camera->generateConfiguration({ StreamRole::Viewfinder })->at(0);
		const std::vector<Size> sizes = usual.formats().sizes(usual.pixelFormat);
		client.configure({ { usual.pixelFormat, *std::ranges::find_if(sizes, [](const Size &size) {
					     return size.width >= 320;
				     }) } });
		client.start();

		uint64_t timestamp = 0;
		int sequence = -1;
		for (unsigned int i = 0; i < 6; i++) {
			Request &request = client.frame();
			const FrameMetadata &result = request.buffers().begin()->second->metadata();
			EXPECT_EQ(request.sequence(), i);
			EXPECT_GT(static_cast<int>(result.sequence), std::exchange(sequence, result.sequence));
			EXPECT_GT(result.timestamp, std::exchange(timestamp, result.timestamp));
			EXPECT_EQ(request.metadata().get(controls::SensorTimestamp), timestamp);
			EXPECT_GT(result.planes()[0].bytesused, 0U);
		}

		EXPECT_EQ(client.stop().size(), client.requestCount() - 1);
	}

	EXPECT_EQ(cameras, GetParam() == "vimc" ? 3U : 1U);
}

TEST_P(CaptureFrom, OneBufferIsEnough)
{
	Client client{ Board(GetParam()) };
	client.configure({ { formats::YUYV, kQvga } });
	client.start(nullptr, 1);
	EXPECT_EQ(client.skip(3).sequence(), 2U);
}

/*
 * In levels of 255. Rounding to 8-bit YUV and back costs up to 3. The software
 * ISP drops two bits, and its gamma of 2.2 is not quite sRGB's curve.
 */
constexpr double kTolerance = 4;
constexpr double kRawTolerance = 6;

class Colours : public testing::TestWithParam<std::string>
{
protected:
	double tolerance() const { return GetParam() == "unicam-imx219" ? kRawTolerance : kTolerance; }

	Client client{ Board(GetParam()) };
};

INSTANTIATE_TEST_SUITE_P(, Colours, testing::Values("sun6i-ov5640", "unicam-imx219", "vimc"), BoardTestName());

TEST_P(Colours, AreRightInEveryOutputFormat)
{
	double worst = 0;

	for (const PixelFormat &format :
	     { formats::NV12, formats::NV21, formats::YUV420, formats::YUYV, formats::RGB888, formats::BGR888,
	       formats::XRGB8888, formats::ARGB8888, formats::XBGR8888, formats::ABGR8888 }) {
		client.configure({ { format, kQvga } });
		client.start();
		const double error = barsError(client.skip(2), client.stream());
		client.stop();

		EXPECT_LE(error, tolerance()) << format;
		worst = std::max(worst, error);
	}

	printf("largest error: %.1f levels\n", worst);
}

TEST_P(Colours, AreRightInThreeStreamsAtOnce)
{
	client.generate({ { formats::NV12, kVga }, { formats::NV12, kQvga }, { formats::XRGB8888, { 200, 150 } } });
	client.config().at(1).colorSpace = ColorSpace::Rec709;
	ASSERT_NE(client.config().validate(), CameraConfiguration::Invalid);
	ASSERT_EQ(client.config().size(), 3U);
	EXPECT_EQ(client.stream(1).colorSpace->ycbcrEncoding, ColorSpace::YcbcrEncoding::Rec709);
	EXPECT_EQ(client.stream(1).colorSpace->range, ColorSpace::Range::Limited);
	ASSERT_EQ(client.configureUnchecked(), 0);

	client.start();
	const Request &request = client.skip(2);
	for (const StreamConfiguration &stream : client.config())
		EXPECT_LE(barsError(request, stream), tolerance()) << stream.toString();
}

TEST(Capture, FlipsTurnThePictureAndTheBayerOrderFollows)
{
	for (const char *board : { "sun6i-ov5640", "unicam-imx219" }) {
		Client client{ Board(board) };
		client.generate({ { formats::NV12, kQvga } }).orientation = Orientation::Rotate180;
		ASSERT_EQ(client.config().validate(), CameraConfiguration::Valid);
		ASSERT_EQ(client.configureUnchecked(), 0);
		client.start();
		EXPECT_LE(barsError(client.skip(2), client.stream(), true), kRawTolerance) << board;
	}
}

TEST(Capture, RawStreamComesWithProcessedOnes)
{
	Client client(Board("unicam-imx219"));
	client.configure({ { formats::NV12, kVga },
			   { formats::NV12, kQvga },
			   { formats::RGB888, kQvga },
			   { formats::SRGGB10_CSI2P, kVga } });
	client.start();

	const Request &request = client.skip(2);
	EXPECT_LE(barsError(request, client.stream(0)), kRawTolerance);
	EXPECT_EQ(request.findBuffer(client.stream(3).stream())->metadata().planes()[0].bytesused,
		  client.stream(3).frameSize);
}

TEST(Capture, DebayeredFullHdIsFullHd)
{
	Client client(Board("unicam-imx219"));
	client.configure({ { formats::NV12, { 1920, 1080 } } });
	client.start();

	EXPECT_EQ(client.stream().size, Size(1920, 1080));
	EXPECT_LE(barsError(client.frame(), client.stream()), kRawTolerance);
}

TEST(Capture, ScalerCropZoomsIn)
{
	Client client(Board("unicam-imx219"));
	client.configure({ { formats::RGB888, kQvga } });
	const Rectangle view = client.camera().controls().at(&controls::ScalerCrop).max().get<Rectangle>();

	/* The first quarter in each direction holds the white bar and the yellow one. */
	ControlList zoom(controls::controls);
	zoom.set(controls::ScalerCrop, Rectangle(view.x, view.y, view.size() / 4));
	client.start(&zoom);

	const Rgb colour = colourAt(client.skip(2), client.stream(), 0.75, 0.9);
	EXPECT_NEAR(colour[0], 191, kRawTolerance);
	EXPECT_NEAR(colour[2], 0, kRawTolerance);
}

TEST(Capture, TwoHardwareStreamsNeedNoConversion)
{
	const Board board("rkisp1-ov5640");
	Client client(board);
	client.configure({ { formats::NV12, kVga }, { formats::YUYV, kQvga } });
	client.start();
	EXPECT_EQ(client.skip(3).buffers().size(), 2U);

	EXPECT_NE(shell("v4l2-ctl -V -d " + board.node("rkisp1_mainpath") + "; v4l2-ctl -V -d " +
			board.node("rkisp1_selfpath"))
			  .find("320/240"),
		  std::string::npos);
}

TEST(Capture, TwoCamerasOfOneDeviceStreamAtOnceOnDisjointPaths)
{
	const Board board("vimc");
	Client first(board, "Sensor A");
	Client second(board, "Sensor B");

	first.configure({ { formats::BGR888, kQvga } });
	second.configure({ { formats::SRGGB8, kQvga } });
	first.start();
	second.start();

	EXPECT_LE(barsError(first.skip(2), first.stream()), kTolerance);
	EXPECT_EQ(second.skip(2).sequence(), 1U);
}

TEST(Capture, SharedPathIsBusyUntilReleased)
{
	const Board board("vimc");
	Client second(board, "Input");
	second.generate({ { formats::BGR888, kQvga } }).validate();

	{
		Client first(board, "Sensor A");
		first.configure({ { formats::BGR888, kQvga } });
		EXPECT_EQ(second.configureUnchecked(), -EBUSY);
	}

	EXPECT_EQ(second.configureUnchecked(), 0);
}

TEST(Capture, BuffersOfAnotherDeviceAreFilledInPlace)
{
	Client donor(Board("unicam-imx219"));
	donor.configure({ { formats::SRGGB8, { 1920, 1080 } } });
	FrameBufferAllocator foreign(donor.camera().shared_from_this());
	ASSERT_GT(foreign.allocate(donor.stream().stream()), 0);

	Client client(Board("sun6i-ov5640"));
	client.configure({ { formats::UYVY, kVga } });
	client.start(nullptr, 0);

	const std::unique_ptr<Request> request = client.camera().createRequest();
	ASSERT_EQ(request->addBuffer(client.stream().stream(), foreign.buffers(donor.stream().stream())[0].get()), 0);
	ASSERT_EQ(client.camera().queueRequest(request.get()), 0);
	EXPECT_LE(barsError(client.frame(), client.stream()), kTolerance);
	client.stop();
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
