/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The handler's configure and request paths, through libcamera's Camera
 */

#include <pthread.h>
#include <sstream>
#include <sys/mman.h>

#include <libcamera/logging.h>

#include "streaming.h"

namespace libcamera::padwalk::fake {

namespace {

TEST_F(Streaming, CameraWithoutControlsListsOneThatPipeWireKnows)
{
	line({ { { kUyvy, Size(640, 480), { 30 } } } });
	const std::vector<ControlValue> off{ int32_t{ controls::draft::TestPatternModeOff } };

	acquire();
	EXPECT_EQ(camera_->controls().at(&controls::draft::TestPatternMode).values(), off);
	ASSERT_EQ(configure({ 640, 480 }), 0);
	EXPECT_EQ(camera_->controls().at(&controls::draft::TestPatternMode).values(), off);
}

TEST_F(Streaming, RequestsCompleteInOrderAndStopCancelsTheRest)
{
	line(yuvSensor());
	acquire();
	ASSERT_EQ(configure({ 640, 480 }), 0);
	ASSERT_EQ(start(), 0) << handler_->lastError;

	ASSERT_TRUE(capture(kNode, 10) && capture(kNode, 20));
	ASSERT_TRUE(waitForRequests(2));
	camera_->stop();

	ASSERT_EQ(completed_.size(), 4U);
	for (unsigned int i = 0; i < 4; i++) {
		EXPECT_EQ(completed_[i], requests_[i].get());
		EXPECT_EQ(completed_[i]->status(), i < 2 ? Request::RequestComplete : Request::RequestCancelled);
	}

	EXPECT_EQ(byteAt(*completed_[1]), 20);
	EXPECT_EQ(completed_[1]->metadata().get(controls::SensorTimestamp), 2000000000);
	EXPECT_EQ(completed_[1]->metadata().get(controls::FrameDuration), 33333);
}

TEST_F(Streaming, RowsThatTheHardwarePadsAreCopiedUnlessTheClientAsksForItsStride)
{
	line({ { { kUyvy, Size(1000, 10) } } }, {}, { .strideAlignment = 256 });

	for (unsigned int stride : { 2000, 2048, 3000 }) {
		acquire();
		ASSERT_EQ(configure({ 1000, 10 }), 0);
		EXPECT_EQ(config_->at(0).stride, 2000U);

		config_->at(0).stride = stride;
		ASSERT_EQ(camera_->configure(config_.get()), 0);
		ASSERT_EQ(start(), 0) << handler_->lastError;
		ASSERT_TRUE(nextFrame(77) && waitForRequests(1));

		EXPECT_EQ(config_->at(0).frameSize, 10 * stride);
		EXPECT_EQ(frameOf(completed_[0]).planes()[0].bytesused, 10 * stride);
		EXPECT_EQ(byteAt(*completed_[0], 9 * stride + 1999), 77);

		/* The fake hardware fills its padding too, and a copy does not. */
		EXPECT_EQ(byteAt(*completed_[0], 10 * stride - 1), stride == 3000 ? 0 : 77);
		release();
	}
}

TEST_F(Streaming, BufferWithAnOffsetIsRefusedByTheHardwareAndLeftAlone)
{
	line(yuvSensor());
	acquire();
	ASSERT_EQ(configure({ 640, 480 }), 0);
	ASSERT_EQ(camera_->start(), 0);

	const unsigned int length = config_->at(0).frameSize;
	const SharedFD memory(memfd_create("frame", MFD_CLOEXEC));
	ASSERT_EQ(ftruncate(memory.get(), length + 4096), 0);
	const std::vector<FrameBuffer::Plane> planes = { { memory, 4096, length } };
	FrameBuffer buffer(planes);

	const std::unique_ptr<Request> request = camera_->createRequest();
	request->addBuffer(config_->at(0).stream(), &buffer);
	camera_->queueRequest(request.get());

	ASSERT_TRUE(waitForRequests(1));
	EXPECT_EQ(request->status(), Request::RequestCancelled);
	EXPECT_FALSE(capture(kNode, 1));
}

TEST_F(Streaming, DamagedFramesAreNotConvertedUnlessThereAreNoOthers)
{
	line(yuvSensor());
	acquire();
	ASSERT_EQ(configure({ 640, 480 }, formats::NV12), 0);
	ASSERT_EQ(start(), 0);

	ASSERT_TRUE(nextFrame(20, V4L2_BUF_FLAG_ERROR) && nextFrame(30) && nextFrame(40, V4L2_BUF_FLAG_ERROR) &&
		    nextFrame(50));
	for (uint8_t value = 100; value <= 108; value++)
		ASSERT_TRUE(nextFrame(value, V4L2_BUF_FLAG_ERROR));
	ASSERT_TRUE(waitForRequests(3));

	for (const auto &[index, value] : { std::pair(0, 30), std::pair(1, 50), std::pair(2, 108) }) {
		EXPECT_EQ(completed_[index], requests_[index].get());
		EXPECT_EQ(byteAt(*completed_[index]), value);
		EXPECT_EQ(frameOf(completed_[index]).status,
			  index < 2 ? FrameMetadata::FrameSuccess : FrameMetadata::FrameError);
	}
}

TEST_F(Streaming, ConversionMakesDoWithThreeBuffersIfMemoryIsShort)
{
	line(yuvSensor());
	answer<v4l2_requestbuffers>(kNode, VIDIOC_REQBUFS, [](auto &call) {
		return call.memory == V4L2_MEMORY_MMAP && call.count > 3 ? std::optional(-ENOMEM) : std::nullopt;
	});

	acquire();
	ASSERT_EQ(configure({ 640, 480 }, formats::NV12), 0);
	ASSERT_EQ(start(), 0);

	for (uint8_t value = 100; value < 104; value++)
		ASSERT_TRUE(nextFrame(value) && waitForRequests(value - 99));
	EXPECT_EQ(byteAt(*completed_[3]), 103);
}

TEST_F(Streaming, StartFailsIfNoThreadCanBeMade)
{
	line(yuvSensor());
	acquire();
	ASSERT_EQ(configure({ 640, 480 }, formats::NV12), 0);

	pthread_attr_t usual, impossible;
	ASSERT_EQ(pthread_getattr_default_np(&usual), 0);
	ASSERT_EQ(pthread_getattr_default_np(&impossible), 0);
	pthread_attr_setguardsize(&impossible, SIZE_MAX / 4 * 3);
	/* ThreadSanitizer passes attributes of its own, which take only this from the default. */
	pthread_attr_setstacksize(&impossible, SIZE_MAX / 4 * 3);

	pthread_setattr_default_np(&impossible);
	const int ret = start();
	pthread_setattr_default_np(&usual);
	pthread_attr_destroy(&usual);
	pthread_attr_destroy(&impossible);

	ASSERT_LT(ret, 0);
	EXPECT_TRUE(mentions(handler_->lastError, { "Cannot start a thread" }));
	ASSERT_EQ(start(), 0);
	EXPECT_TRUE(nextFrame(1) && waitForRequests(1));
}

TEST_F(Streaming, MonoSensorListsItsExposureControlsBeforeItIsConfigured)
{
	Sensor sensor = rawSensor();
	sensor.modes = { { MEDIA_BUS_FMT_Y8_1X8, Size(3280, 2464) } };
	line(sensor);
	acquire();

	for (const ControlId *id : std::initializer_list<const ControlId *>{ &controls::AeEnable, &controls::Gamma })
		EXPECT_EQ(camera_->controls().count(id), 1U) << id->name();
	EXPECT_EQ(camera_->controls().count(&controls::Saturation), 0U);
}

TEST_F(Streaming, FailureAfterTheFormatsAreSetRestoresTheDevice)
{
	line(yuvSensor());
	acquire();
	const auto before = state();

	/* The frame rate is set last, when the streams are built. */
	answer<v4l2_subdev_frame_interval>(
		0, VIDIOC_SUBDEV_S_FRAME_INTERVAL, [failed = std::make_shared<bool>()](auto &) {
			return std::exchange(*failed, true) ? std::nullopt : std::optional(-EIO);
		});

	EXPECT_EQ(configure({ 640, 480 }), -EIO);
	EXPECT_TRUE(mentions(handler_->lastError, { "VIDIOC_SUBDEV_S_FRAME_INTERVAL", "'sensor 1-0010':0" }));
	EXPECT_EQ(state(), before);
	EXPECT_EQ(configure({ 640, 480 }), 0);
}

TEST_F(Streaming, StartThatTheKernelRefusesPointsToTheCheck)
{
	line(yuvSensor());
	acquire();
	ASSERT_EQ(configure({ 640, 480 }), 0);

	entities[0].active.pads[0].size = { 1280, 720 };
	EXPECT_EQ(start(), -EPIPE);
	EXPECT_TRUE(mentions(handler_->lastError, { "'dma' does not start with UYVY/640x480", "padwalk check" }));
}

TEST_F(Streaming, BayerOrderThatFollowsUnmarkedFlipsIsFoundOut)
{
	Sensor sensor = rawSensor();
	sensor.controls[V4L2_CID_HFLIP].flags = sensor.controls[V4L2_CID_VFLIP].flags = 0;
	line(sensor);
	acquire();

	config_ = camera_->generateConfiguration({ StreamRole::Raw });
	config_->orientation = Orientation::Rotate180;
	ASSERT_EQ(config_->validate(), CameraConfiguration::Valid);
	ASSERT_EQ(camera_->configure(config_.get()), 0) << handler_->lastError;
	EXPECT_EQ(config_->at(0).pixelFormat, formats::SBGGR10);
	EXPECT_EQ(config_->validate(), CameraConfiguration::Valid);
	EXPECT_EQ(start(), 0) << handler_->lastError;

	/* From now on validate() knows. */
	const std::unique_ptr<CameraConfiguration> next = camera_->generateConfiguration({ StreamRole::Raw });
	EXPECT_EQ(next->at(0).pixelFormat, formats::SRGGB10);
	next->orientation = Orientation::Rotate180;
	EXPECT_EQ(next->validate(), CameraConfiguration::Adjusted);
	EXPECT_EQ(next->at(0).pixelFormat, formats::SBGGR10);
}

TEST_F(Streaming, ModeWhoseActiveCropIsNarrowIsReplacedAndScalerCropTellsTheView)
{
	line({ { { kUyvy, Size(1280, 720), { 30 } }, { kUyvy, Size(640, 480), { 30 } } } });

	/* As drivers with a table of modes do, it tells the crop of the ACTIVE mode alone. */
	answer<v4l2_subdev_selection>(0, VIDIOC_SUBDEV_G_SELECTION, [this](auto &call) {
		const bool ofMode = call.target == V4L2_SEL_TGT_CROP && call.which == V4L2_SUBDEV_FORMAT_ACTIVE;
		const Rectangle crop =
			(ofMode ? entities[0].active.pads[0].size : Size(1280, 720)).centeredTo({ 640, 360 });
		call.r = { crop.x, crop.y, crop.width, crop.height };
		return 0;
	});

	acquire();
	ASSERT_EQ(configure({ 640, 480 }, formats::NV12), 0) << handler_->lastError;
	EXPECT_EQ(entities[0].active.pads[0].size, Size(1280, 720));

	/* A client that wants the mode's own format gets it, and is told what it shows. */
	ASSERT_EQ(configure({ 640, 480 }), 0);
	ASSERT_EQ(start(), 0);
	ASSERT_TRUE(capture(kNode, 0) && waitForRequests(1));
	EXPECT_EQ(completed_[0]->metadata().get(controls::ScalerCrop), Rectangle(320, 120, 640, 480));
}

/* The size that was left ACTIVE; and the pixel rate of the largest mode, which the others do not share. */
class LeftActive : public Streaming, public testing::WithParamInterface<std::tuple<Size, int32_t>>
{
};

INSTANTIATE_TEST_SUITE_P(Streaming, LeftActive,
			 testing::Combine(testing::Values(Size(1600, 1200), Size(1280, 720)),
					  testing::Values(30000000, 90000000)));

TEST_P(LeftActive, ChoiceFollowsTheTrueRatesAndNotTheEstimates)
{
	const auto [left, widePixelRate] = GetParam();
	const bool wideIsFast = widePixelRate > 1600 * 1200 * 30;

	Sensor sensor{ { { kUyvy, Size(1600, 1200) }, { kUyvy, Size(1280, 720) } } };
	sensor.controls = { { V4L2_CID_PIXEL_RATE, { 1, INT32_MAX, 1, V4L2_CTRL_FLAG_READ_ONLY } },
			    { V4L2_CID_HBLANK, { 8, 8, 8, V4L2_CTRL_FLAG_READ_ONLY } },
			    { V4L2_CID_VBLANK, { 8, 4000, 8 } } };
	line(sensor);
	entities[0].active.pads[0].size = left;

	/* The narrow mode's timing misleads about the wide one, in either direction. */
	answer<v4l2_ext_controls>(0, VIDIOC_G_EXT_CTRLS, [this, wide = widePixelRate, wideIsFast](auto &call) {
		if (call.controls->id != V4L2_CID_PIXEL_RATE)
			return std::optional<int>();
		call.controls->value =
			entities[0].active.pads[0].size.width == 1600 ? wide : (wideIsFast ? 30000000 : 90000000);
		return std::optional(0);
	});

	acquire();
	ASSERT_EQ(configure({ 640, 480 }, formats::NV12), 0) << handler_->lastError;
	EXPECT_EQ(entities[0].active.pads[0].size, wideIsFast ? Size(1600, 1200) : Size(1280, 720));
}

TEST_F(Streaming, StillKeepsTheViewUnlessTheClientIsOnlyProbingSizes)
{
	line({ { { kUyvy, Size(1600, 1200), { 15 } }, { kUyvy, Size(1280, 720), { 30 } } } });
	acquire();

	config_ = camera_->generateConfiguration({ StreamRole::StillCapture });
	const auto modeFor = [&](const Size &size) {
		config_->at(0).pixelFormat = formats::NV12;
		config_->at(0).size = size;
		EXPECT_EQ(camera_->configure(config_.get()), 0);
		return entities[0].active.pads[0].size;
	};

	EXPECT_EQ(modeFor({ 320, 240 }), Size(1600, 1200));
	EXPECT_EQ(modeFor({ 320, 240 }), Size(1600, 1200));
	EXPECT_EQ(modeFor({ 640, 480 }), Size(1280, 720));

	ASSERT_EQ(camera_->start(), 0) << handler_->lastError;
	camera_->stop();
	EXPECT_EQ(modeFor({ 320, 240 }), Size(1600, 1200));
}

TEST_F(Streaming, DebugLogTellsTheNegotiationAndNothingPerFrame)
{
	struct DebugLog : std::ostringstream {
		DebugLog()
		{
			logSetStream(this);
			logSetLevel("Padwalk", "DEBUG");
		}

		~DebugLog() override
		{
			logSetLevel("Padwalk", "INFO");
			logSetStream(&std::cerr);
		}
	};

	line({ { { kUyvy, Size(640, 480) }, { kUyvy, Size(1280, 960) }, { kUyvy, Size(4000, 3000) } } },
	     { .maxSize = { 2048, 2048 }, .scales = true });

	/* A category exists from its first use. */
	ASSERT_TRUE(succeeded(explore()));
	const DebugLog log;
	acquire();
	ASSERT_EQ(configure({ 640, 480 }), 0);
	ASSERT_EQ(start(), 0);

	const std::string account = log.str();
	EXPECT_TRUE(mentions(
		account,
		{
			"Found the path 'sensor 1-0010':0 -> 0:'csi':1 -> 0:'dma'",
			"TRY 'csi':0 format UYVY8_1X16/4000x3000: adjusted to UYVY8_1X16/2048x2048",
			"Dropped UYVY8_1X16/4000x3000: 'csi':0 does not take",
			"Dropped UYVY/640x480 on 'dma' from the mode UYVY8_1X16/1280x960: another",
			"Chose for the stream UYVY/640x480: UYVY/640x480 on 'dma' from the mode UYVY8_1X16/640x480",
			"Enabled the link 'sensor 1-0010':0 -> 'csi':0",
			"ACTIVE 'dma' format UYVY/640x480: accepted",
		}));

	ASSERT_TRUE(capture(kNode, 0) && waitForRequests(1));
	EXPECT_EQ(log.str(), account);
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
