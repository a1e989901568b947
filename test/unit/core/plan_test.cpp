/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Choosing modes, formats and sizes
 */

#include "padwalk/plan/detour.h"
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

	Plan plan(const Wish &wish)
	{
		const Result<Plan> result = planners.at(0)->plan(wish);
		EXPECT_TRUE(succeeded(result));
		return result ? *result : Plan();
	}

	std::string modeFor(const Wish &wish)
	{
		const Capabilities &caps = capabilities();
		return concat(caps.modes[caps.chains[caps.captures[plan(wish).captures.at(0)].chain].mode].format);
	}

	Strings streamsFor(const Wish &wish)
	{
		Strings list;
		for (const PlannedStream &stream : plan(wish).streams)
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

	for (const PixelFormat &format : { formats::NV12, formats::NV21, formats::YUV420, formats::YUYV,
					   formats::RGB888, formats::BGR888, formats::XRGB8888 }) {
		for (const Size &size : { Size(320, 240), Size(640, 480), Size(1280, 720), Size(1920, 1080), Size(3280, 2464) })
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
	software = {};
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
	EXPECT_EQ(modeFor({ { { formats::NV12, { 1920, 1080 } } } }), "SRGGB10_1X10/3280x2464");
	EXPECT_EQ(modeFor({ { { formats::NV12, { 640, 480 } } } }), "SRGGB10_1X10/1640x1232");
}

TEST_F(Planning, SensorsOwnYuvComesBeforeDebayeringAndRgb565)
{
	prepare({ { { kRggb8, Size(640, 480) }, { kRgb565, Size(640, 480) }, { kUyvy, Size(640, 480) } } });
	EXPECT_EQ(modeFor({ { { formats::XRGB8888, { 640, 480 } } } }), "UYVY8_1X16/640x480");
}

TEST_F(Planning, HardwareScalesBeforeSoftware)
{
	prepare({ { { kUyvy, Size(1280, 720) } } }, { .scales = true });
	EXPECT_EQ(capabilities().captures[plan({ { { formats::NV12, { 640, 360 } } } }).captures[0]].size(), Size(640, 360));
}

TEST_F(Planning, FrameRateNarrowsTheModes)
{
	prepare(yuvSensor());

	EXPECT_EQ(streamsFor({ .streams = { { formats::UYVY, { 1280, 720 } } }, .frameRate = 60 }), Strings{ "UYVY 640x480" });
	EXPECT_TRUE(mentions(planners[0]->plan({ .streams = { { formats::UYVY, { 640, 480 } } }, .frameRate = 90 }).error().message,
			     { "90 frames per second" }));
}

TEST_F(Planning, SensorConfigurationIsHonouredOrRefused)
{
	prepare(rawSensor());
	Wish wish{ { { formats::NV12, { 1280, 720 } } }, SensorWish{ 10, { 1920, 1080 } } };
	EXPECT_EQ(modeFor(wish), "SRGGB10_1X10/1920x1080");

	wish.sensor->size = { 640, 480 };
	EXPECT_EQ(streamsFor(wish), Strings{ "NV12 640x480 converted" });

	wish.sensor->bitDepth = 12;
	EXPECT_TRUE(mentions(planners[0]->plan(wish).error().message, { "640x480", "12 bits" }));
}

TEST_F(Planning, OneCaptureServesThreeProcessedStreamsAndARawOne)
{
	prepare(rawSensor());
	const StreamWish small{ formats::NV12, { 320, 240 } };
	const Wish wish{ { small, small, { formats::NV12, { 1920, 1080 } }, small, { formats::SRGGB10, { 1640, 1232 } } } };

	EXPECT_EQ(streamsFor(wish), (Strings{ "NV12 320x240 converted", "NV12 320x240 converted",
					      "NV12 1640x1232 converted", "SRGGB10 1640x1232" }));
	EXPECT_EQ(plan(wish).streams.back().wish, 4U);
	EXPECT_EQ(plan(wish).captures.size(), 1U);
}

TEST_F(Planning, SecondVideoNodeServesASecondStream)
{
	addSecondNode();
	ASSERT_TRUE(succeeded(explore()));
	Wish wish{ { { formats::UYVY, { 1280, 720 } }, { formats::UYVY, { 640, 360 } } } };

	EXPECT_EQ(streamsFor(wish), (Strings{ "UYVY 1280x720", "UYVY 640x360" }));
	ASSERT_TRUE(succeeded(stream(wish)));
	EXPECT_EQ(entities[4].active.pads[0].size, Size(640, 360));

	wish.singleNode = true;
	EXPECT_EQ(plan(wish).captures.size(), 1U);
}

TEST_F(Planning, StrideAndFrameSizeFollowTheDriver)
{
	prepare({ { { kUyvy, Size(1000, 10) } } }, {}, { .strideAlignment = 256 });

	const PlannedStream stream = plan({ { { formats::UYVY, { 1000, 10 } } } }).streams.at(0);
	EXPECT_EQ(stream.stride, 2048U);
	EXPECT_EQ(stream.frameSize, 20480U);
}

TEST_F(Planning, FlipsChangeTheBayerOrder)
{
	prepare(rawSensor());
	const Wish wish{ .streams = { { formats::SRGGB10, { 640, 480 } } }, .orientation = Orientation::Rotate180 };

	EXPECT_EQ(streamsFor(wish), Strings{ "SBGGR10 640x480" });
	ASSERT_TRUE(succeeded(stream(wish)));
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

	const Wish wish{ { { formats::UYVY, { 640, 480 } } } };
	const Result<Route> first = findFreeRoute(*this, quirks, device.topology, planners[0], wish, {});
	ASSERT_TRUE(succeeded(first));
	const Result<Route> second = findFreeRoute(*this, quirks, device.topology, planners[1], wish, { &first->setup });
	ASSERT_TRUE(succeeded(second));

	ASSERT_TRUE(succeeded(apply(first->setup)));
	ASSERT_TRUE(succeeded(apply(second->setup)));
	EXPECT_EQ(validate(first->setup.nodes[0].entity), "");
	EXPECT_EQ(validate(second->setup.nodes[0].entity), "");

	const Result<Route> third = findFreeRoute(*this, quirks, device.topology, planners[2], wish,
						  { &first->setup, &second->setup });
	EXPECT_EQ(third.code(), -EBUSY);
	EXPECT_TRUE(mentions(third.error().message, { "in use by the camera 'sensor0'" }));
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
