/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Choosing modes, formats and sizes
 */

#include "apps/padwalk/diagnose/explanation.h"
#include "padwalk/plan/free_path.h"
#include "padwalk/plan/roles.h"

#include "expect.h"

namespace libcamera::padwalk::fake {

namespace {

class Planning : public BoardTest
{
protected:
	void prepare(const Sensor &sensor, const Bridge &bridge = {}, const Node &node = {})
	{
		line(sensor, bridge, node);
		ASSERT_TRUE(succeeded(explore()));
	}

	void addSecondNode()
	{
		line(yuvSensor());
		link(1, add("scaler", Bridge{ .scales = true }));
		link(3, add("small", Node()), kFixed);
	}

	Plan plan(const Requirements &requirements)
	{
		const Result<Plan> result = planners.at(0)->plan(requirements);
		EXPECT_TRUE(succeeded(result));
		return result ? *result : Plan();
	}

	std::string modeFor(const Requirements &requirements)
	{
		const Capabilities &caps = capabilities();
		return concat(caps.modeOf(plan(requirements).captureFormats.at(0)).format);
	}

	Strings streamsFor(const Requirements &requirements)
	{
		Strings list;
		for (const PlannedStream &stream : plan(requirements).streams)
			list.push_back(concat(stream.pixelFormat, ' ', stream.size,
					      stream.origin == Origin::Converted ? " converted" : ""));
		return list;
	}

	Strings defaultsFor(const std::vector<StreamRole> &roles)
	{
		return streamsFor({ defaultStreams(*planners[0], roles) });
	}
};

TEST_F(Planning, RawCameraOffersTheCommonFormatsAndSizes)
{
	prepare(rawSensor());

	for (const PixelFormat &format :
	     { formats::NV12, formats::NV21, formats::YUV420, formats::YUYV, formats::RGB888, formats::BGR888,
	       formats::XRGB8888, formats::ARGB8888, formats::XBGR8888, formats::ABGR8888 }) {
		for (const Size &size :
		     { Size(320, 240), Size(640, 480), Size(1280, 720), Size(1920, 1080), Size(3280, 2464) })
			EXPECT_NE(planners[0]->offer(format, size), nullptr) << format << ' ' << size;
	}
}

TEST_F(Planning, DebayeringDoesNotShrinkTheOnlyMode)
{
	prepare({ { { kRggb10, Size(1920, 1080) } } });
	EXPECT_EQ(streamsFor({ { { formats::NV12, { 1920, 1080 } } } }), Strings{ "NV12 1920x1080 converted" });
}

TEST_F(Planning, WithoutSoftwareOnlyNativeFormatsRemain)
{
	processors = {};
	prepare(yuvSensor());

	EXPECT_EQ(planners[0]->offers().size(), 2U);
	EXPECT_EQ(streamsFor({ { { formats::NV12, { 640, 480 } }, { formats::NV12, { 640, 480 } } } }),
		  Strings{ "UYVY 640x480" });
}

TEST_F(Planning, NativeFormatComesBeforeFieldOfView)
{
	prepare({ { { kYuyv, Size(1280, 720) }, { kUyvy, Size(2560, 1920) } } });
	EXPECT_EQ(modeFor({ { { formats::YUYV, { 1280, 720 } } } }), "YUYV8_1X16/1280x720");
}

TEST_F(Planning, FieldOfViewComesBeforeBandwidth)
{
	prepare(rawSensor());
	EXPECT_EQ(modeFor({ { { formats::NV12, { 640, 480 } } } }), "SRGGB10_1X10/1640x1232");
}

TEST_F(Planning, ThirtyFramesASecondComeBeforeFieldOfViewExceptForStills)
{
	prepare(rawSensor());
	const StreamRequirements stream{ formats::NV12, { 1920, 1080 } };

	EXPECT_EQ(modeFor({ { stream } }), "SRGGB10_1X10/1920x1080");
	EXPECT_EQ(modeFor({ .streams = { stream }, .stillCapture = true }), "SRGGB10_1X10/3280x2464");
	EXPECT_EQ(modeFor({ .streams = { stream }, .frameRate = 15 }), "SRGGB10_1X10/3280x2464");
}

TEST_F(Planning, FieldOfViewDecidesWhereNoModeReachesThirtyFramesASecond)
{
	prepare({ { { kRggb10, Size(3280, 2464), { 10 } }, { kRggb10, Size(1920, 1080), { 20 } } } });
	EXPECT_EQ(modeFor({ { { formats::NV12, { 1920, 1080 } } } }), "SRGGB10_1X10/3280x2464");
}

TEST_F(Planning, TenBitsComeBeforeEightWhereTheRateAllows)
{
	prepare({ { { kRggb8, Size(1280, 960), { 30 } },
		    { kRggb10, Size(1280, 960), { 20 } },
		    { kRggb8, Size(640, 480), { 60 } },
		    { kRggb10, Size(640, 480), { 30 } } } });
	EXPECT_EQ(modeFor({ { { formats::NV12, { 640, 480 } } } }), "SRGGB10_1X10/640x480");
	EXPECT_EQ(modeFor({ { { formats::NV12, { 1280, 960 } } } }), "SRGGB8_1X8/1280x960");
}

TEST_F(Planning, RatesComeFromTheTimingOfTheActiveModeAndAreEstimatesForOthers)
{
	prepare(rawSensor());

	/* Lines take 20 microseconds, and a frame has 36 more than the mode. */
	const FrameRates active = frameRates(capabilities(), capabilities().pathConfigs.at(0));
	EXPECT_EQ(rateList(active), "1-20");
	EXPECT_EQ(rateList(frameRates(capabilities(), capabilities().pathConfigs.at(1))), "about 1-44.8");
}

TEST_F(Planning, PlaceholderForThePixelRateGivesNoRates)
{
	Sensor sensor = rawSensor();
	sensor.controls[V4L2_CID_PIXEL_RATE] = { 1, 1, 1 };
	prepare(sensor);

	EXPECT_EQ(rateList(frameRates(capabilities(), capabilities().pathConfigs.at(0))), "");
}

TEST_F(Planning, RateOutOfReachIsRefusedWithTheNearestOfAnyMode)
{
	prepare(rawSensor());

	const Explanation full = *explain(device.topology, *planners[0], { formats::NV12, { 3280, 2464 } }, 30);
	EXPECT_TRUE(mentions(full.refusal,
			     { "'sensor 1-0010':0 does not give 30 frames per second at 3280x2464", "1-20" }));
	EXPECT_EQ(full.frameRate, 20);
	EXPECT_EQ(full.doubt, "");
}

TEST_F(Planning, RateIsNotRefusedOnAnEstimate)
{
	prepare(rawSensor());

	const Explanation beyond = *explain(device.topology, *planners[0], { formats::NV12, { 640, 480 } }, 500);
	EXPECT_EQ(beyond.refusal, "");
	EXPECT_EQ(beyond.frameRate, 500);
	EXPECT_TRUE(mentions(beyond.doubt, { "about 1-96.9" }));

	const Explanation within = *explain(device.topology, *planners[0], { formats::NV12, { 640, 480 } }, 90);
	EXPECT_EQ(within.refusal + within.doubt, "");
}

TEST_F(Planning, PackedAndUnpackedFormatsOfOneFourccAreBothOffered)
{
	prepare({ { { kRggb10, Size(640, 480) }, { kRggb10, Size(1280, 720) } } });

	Capabilities caps = capabilities();
	for (CaptureFormat packed : capabilities().captureFormats) {
		packed.pixelFormat = formats::SRGGB10_CSI2P;
		packed.node.format.fourcc = V4L2_PIX_FMT_SRGGB10P;
		caps.captureFormats.push_back(packed);
	}

	const Planner planner(device.topology, std::make_shared<const Capabilities>(caps), processors);
	for (const PixelFormat &format : { formats::SRGGB10, formats::SRGGB10_CSI2P }) {
		EXPECT_EQ(std::ranges::count(planner.formats(), format), 1) << format;
		EXPECT_EQ(planner.offers(format).size(), 2U) << format;
	}
}

TEST_F(Planning, ConvertedRowsArePaddedOnlyOnRequest)
{
	prepare(rawSensor());
	const auto stride = [&](const PixelFormat &format, const BufferRequirements &buffers) {
		return plan({ { { format, { 1640, 1232 }, {}, buffers } } }).streams.at(0).stride;
	};

	EXPECT_EQ(stride(formats::NV12, {}), 1640U);
	EXPECT_EQ(stride(formats::NV12, { .alignment = 64 }), 1664U);
	EXPECT_EQ(stride(formats::ABGR8888, { .alignment = 64 }), 6592U);
	EXPECT_EQ(stride(formats::RGB888, { .alignment = 64 }), 4920U);
	EXPECT_EQ(stride(formats::RGB888, { .stride = 5000 }), 5000U);
	EXPECT_EQ(stride(formats::YUV420, { .stride = 1701, .alignment = 64 }), 1702U);
	EXPECT_EQ(stride(formats::NV12, { .stride = 100 }), 1640U);
	EXPECT_EQ(stride(formats::NV12, { .stride = UINT32_MAX }), 65536U);
}

TEST_F(Planning, YuvThatIsMadeFromOtherDataHasTheRangeOfTheCamerasOwn)
{
	prepare({ .modes = { { kUyvy, Size(640, 480) }, { kRggb10, Size(1280, 720) } },
		  .colorspace = V4L2_COLORSPACE_JPEG });

	for (const Size &size : { Size(640, 480), Size(1280, 720) })
		EXPECT_EQ(plan({ { { formats::NV12, size } } }).streams.at(0).colorSpace.range, ColorSpace::Range::Full)
			<< size;
}

TEST_F(Planning, SensorsOwnYuvComesBeforeDebayeringAndRgb565)
{
	prepare({ { { kRggb8, Size(640, 480) }, { kRgb565, Size(640, 480) }, { kUyvy, Size(640, 480) } } });
	EXPECT_EQ(modeFor({ { { formats::XRGB8888, { 640, 480 } } } }), "UYVY8_1X16/640x480");
}

TEST_F(Planning, HardwareScalesBeforeSoftware)
{
	prepare({ { { kUyvy, Size(1280, 720) } } }, { .scales = true });
	EXPECT_EQ(capabilities().captureFormats[plan({ { { formats::NV12, { 640, 360 } } } }).captureFormats[0]].size(),
		  Size(640, 360));
}

TEST_F(Planning, FrameRateNarrowsTheModes)
{
	prepare(yuvSensor());

	EXPECT_EQ(streamsFor({ .streams = { { formats::UYVY, { 1280, 720 } } }, .frameRate = 60 }),
		  Strings{ "UYVY 640x480" });
	EXPECT_TRUE(mentions(
		planners[0]->plan({ .streams = { { formats::UYVY, { 640, 480 } } }, .frameRate = 90 }).error().message,
		{ "90 frames per second" }));
}

TEST_F(Planning, SensorConfigurationIsHonouredOrRefused)
{
	prepare(rawSensor());
	Requirements requirements{ { { formats::NV12, { 1280, 720 } } }, SensorRequirements{ 10, { 1920, 1080 } } };
	EXPECT_EQ(modeFor(requirements), "SRGGB10_1X10/1920x1080");

	requirements.sensor->size = { 640, 480 };
	EXPECT_EQ(streamsFor(requirements), Strings{ "NV12 640x480 converted" });

	requirements.sensor->bitDepth = 12;
	EXPECT_TRUE(mentions(planners[0]->plan(requirements).error().message, { "640x480", "12 bits" }));
}

TEST_F(Planning, OneCaptureServesThreeProcessedStreamsAndARawOne)
{
	prepare(rawSensor());
	const StreamRequirements small{ formats::NV12, { 320, 240 } };
	const Requirements requirements{
		{ small, small, { formats::NV12, { 1920, 1080 } }, small, { formats::SRGGB10, { 1640, 1232 } } }
	};

	EXPECT_EQ(streamsFor(requirements), (Strings{ "NV12 320x240 converted", "NV12 320x240 converted",
						      "NV12 1640x1232 converted", "SRGGB10 1640x1232" }));
	EXPECT_EQ(plan(requirements).streams.back().index, 4U);
	EXPECT_EQ(plan(requirements).captureFormats.size(), 1U);
}

TEST_F(Planning, SecondVideoNodeServesASecondStream)
{
	addSecondNode();
	ASSERT_TRUE(succeeded(explore()));
	Requirements requirements{ { { formats::UYVY, { 1280, 720 } }, { formats::UYVY, { 640, 360 } } } };

	EXPECT_EQ(streamsFor(requirements), (Strings{ "UYVY 1280x720", "UYVY 640x360" }));
	ASSERT_TRUE(succeeded(stream(requirements)));
	EXPECT_EQ(entities[4].active.pads[0].size, Size(640, 360));

	requirements.singleNode = true;
	EXPECT_EQ(plan(requirements).captureFormats.size(), 1U);
}

TEST_F(Planning, DriversPaddingStaysOnlyForRawDataAndForClientsThatTakeIt)
{
	prepare({ { { kUyvy, Size(1000, 10) }, { kRggb8, Size(1000, 10) } } }, {}, { .strideAlignment = 256 });
	const auto layout = [&](const PixelFormat &format, const BufferRequirements &buffers) {
		const PlannedStream stream = plan({ { { format, { 1000, 10 }, {}, buffers } } }).streams.at(0);
		return std::pair(stream.stride, stream.frameSize);
	};

	EXPECT_EQ(layout(formats::UYVY, {}), std::pair(2000U, 20000U));
	EXPECT_EQ(layout(formats::UYVY, { .alignment = 1 }), std::pair(2048U, 20480U));
	EXPECT_EQ(layout(formats::UYVY, { .stride = 4096 }), std::pair(4096U, 40960U));
	EXPECT_EQ(layout(formats::SRGGB8, {}), std::pair(1024U, 10240U));
}

TEST_F(Planning, FlipsChangeTheBayerOrder)
{
	prepare(rawSensor());
	const Requirements requirements{ .streams = { { formats::SRGGB10, { 640, 480 } } },
					 .orientation = Orientation::Rotate180 };

	EXPECT_EQ(streamsFor(requirements), Strings{ "SBGGR10 640x480" });
	ASSERT_TRUE(succeeded(stream(requirements)));
	EXPECT_EQ(entities[0].active.controls[V4L2_CID_VFLIP], 1);

	/* The flips that are left behind change no offer. */
	ASSERT_TRUE(succeeded(explore()));
	EXPECT_NE(planners[0]->offer(formats::SRGGB10, { 640, 480 }), nullptr);
}

TEST_F(Planning, OrientationThatFlipsCannotGiveIsAdjusted)
{
	Sensor sensor = rawSensor();
	sensor.controls[V4L2_CID_CAMERA_SENSOR_ROTATION] = { 90, 90, 90, V4L2_CTRL_FLAG_READ_ONLY };
	prepare(sensor);

	EXPECT_EQ(plan({ { { formats::NV12, { 640, 480 } } } }).orientation, Orientation::Rotate90);
}

TEST_F(Planning, DefaultsAreTheHardwaresOwn)
{
	prepare(yuvSensor());

	EXPECT_EQ(defaultsFor({ StreamRole::Viewfinder }), Strings{ "UYVY 1280x720" });
	EXPECT_EQ(defaultsFor({ StreamRole::Raw }), Strings{ "UYVY 1280x720" });
	EXPECT_EQ(defaultsFor({ StreamRole::StillCapture, StreamRole::Viewfinder }),
		  (Strings{ "UYVY 1280x720", "NV12 1280x720 converted" }));
}

TEST_F(Planning, DefaultsOfARawCameraCanBeShown)
{
	prepare(rawSensor());

	EXPECT_EQ(defaultsFor({ StreamRole::VideoRecording, StreamRole::Raw }),
		  (Strings{ "NV12 1920x1080 converted", "SRGGB10 3280x2464" }));
}

TEST_F(Planning, SecondCameraTakesAFreePathAndAThirdIsBusy)
{
	mesh(3, 2, 3);
	ASSERT_TRUE(succeeded(explore()));

	const Requirements requirements{ { { formats::UYVY, { 640, 480 } } } };
	const Result<PlannedSetup> first =
		planOnFreePath(*this, quirks, device.topology, planners[0], requirements, {});
	ASSERT_TRUE(succeeded(first));
	const Result<PlannedSetup> second =
		planOnFreePath(*this, quirks, device.topology, planners[1], requirements, { &first->setup });
	ASSERT_TRUE(succeeded(second));

	ASSERT_TRUE(succeeded(apply(first->setup)));
	ASSERT_TRUE(succeeded(apply(second->setup)));
	EXPECT_EQ(validate(first->setup.nodes[0].entity), "");
	EXPECT_EQ(validate(second->setup.nodes[0].entity), "");

	const Result<PlannedSetup> third = planOnFreePath(*this, quirks, device.topology, planners[2], requirements,
							  { &first->setup, &second->setup });
	EXPECT_EQ(third.code(), -EBUSY);
	EXPECT_TRUE(mentions(third.error().message, { "in use by the camera 'sensor0'" }));
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
