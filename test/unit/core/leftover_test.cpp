/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What earlier programs left, and what a sensor's modes really show
 */

#include "expect.h"

namespace libcamera::padwalk::fake {

namespace {

class Leftovers : public BoardTest
{
protected:
	Size modeFor(const StreamRequirements &stream)
	{
		const Capabilities &caps = capabilities();
		const Plan plan = *planners[0]->plan({ { stream } });
		return caps.modeOf(plan.captureFormats[0]).format.size;
	}
};

using View = Leftovers;

TEST_F(Leftovers, LinkOffThePathIsDisabledUnlessAnotherSourceFeedsIt)
{
	line(yuvSensor());
	const unsigned int isp = add("isp", Bridge());
	link(1, isp);
	link(isp, add("statistics", Node{ .caps = V4L2_CAP_META_CAPTURE }), MEDIA_LNK_FL_ENABLED);
	const size_t statistics = links.size() - 1;
	link(add("other", yuvSensor()), isp);

	ASSERT_TRUE(succeeded(explore()));
	links.back().flags = MEDIA_LNK_FL_ENABLED;
	ASSERT_TRUE(succeeded(stream({ { { formats::UYVY, { 640, 480 } } } })));
	EXPECT_EQ(links[statistics].flags, MEDIA_LNK_FL_ENABLED);

	links.back().flags = 0;
	ASSERT_TRUE(succeeded(stream({ { { formats::UYVY, { 640, 480 } } } })));
	EXPECT_EQ(links[statistics].flags, 0U);
}

TEST_F(Leftovers, ActiveCodeOfAnotherKindDoesNotHideTheRangeOfYuv)
{
	line({ .modes = { { kRggb8, Size(640, 480) }, { kUyvy, Size(640, 480) } },
	       .colorspace = V4L2_COLORSPACE_JPEG });

	ASSERT_TRUE(succeeded(explore()));
	ASSERT_EQ(capabilities().activeCode, kRggb8);
	EXPECT_EQ(planners[0]->plan({ { { formats::UYVY, { 640, 480 } } } })->streams[0].colorSpace, ColorSpace::Sycc);
}

TEST_F(Leftovers, SensorCropIsUndoneEvenIfItHasTheWantedSize)
{
	const v4l2_rect whole = { 8, 8, 1280, 720 };
	std::map<uint32_t, v4l2_rect> crops = { { V4L2_SUBDEV_FORMAT_TRY, whole },
						{ V4L2_SUBDEV_FORMAT_ACTIVE, { 100, 100, 640, 480 } } };

	line(yuvSensor());
	answer<v4l2_subdev_selection>(0, VIDIOC_SUBDEV_G_SELECTION, [&](auto &call) {
		call.r = call.target == V4L2_SEL_TGT_CROP ? crops[call.which] : whole;
		return 0;
	});
	answer<v4l2_subdev_selection>(0, VIDIOC_SUBDEV_S_SELECTION, [&](auto &call) {
		crops[call.which] = call.r;
		return 0;
	});

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(crops[V4L2_SUBDEV_FORMAT_ACTIVE].width, 640U);
	ASSERT_TRUE(succeeded(stream({ { { formats::UYVY, { 640, 480 } } } })));
	EXPECT_EQ(crops[V4L2_SUBDEV_FORMAT_ACTIVE].width, 1280U);
}

TEST_F(Leftovers, FlipOfASensorThatHasOnlyOneIsUndone)
{
	Sensor sensor = yuvSensor();
	sensor.controls[V4L2_CID_VFLIP] = { 0, 1, 0 };
	line(sensor);
	entities[0].active.controls[V4L2_CID_VFLIP] = 1;

	ASSERT_TRUE(succeeded(explore()));
	ASSERT_TRUE(succeeded(stream({ { { formats::UYVY, { 640, 480 } } } })));
	EXPECT_EQ(entities[0].active.controls[V4L2_CID_VFLIP], 0);
}

TEST_F(View, RawSensorThatTakesAnySizeIsPresumedToCrop)
{
	line({ { { kRggb10, SizeRange({ 8, 8 }, { 2592, 1944 }) } } });

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(modeFor({ formats::NV12, { 640, 480 } }), Size(2592, 1944));
}

TEST_F(View, TryCropShowsThatAModeCropsAndConversionThenBeatsIt)
{
	line({ { { kYuyv, Size(640, 480), { 30 } },
		 { kYuyv, Size(1280, 960), { 30 } },
		 { kYuyv, Size(2560, 1920), { 10 } } } });
	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(modeFor({ formats::YUYV, { 640, 480 } }), Size(640, 480));

	Size tried(640, 480);
	answer<v4l2_subdev_format>(0, VIDIOC_SUBDEV_S_FMT, [&](auto &call) {
		tried = { call.format.width, call.format.height };
		return std::nullopt;
	});
	answer<v4l2_subdev_selection>(0, VIDIOC_SUBDEV_G_SELECTION, [&](auto &call) {
		call.r = { 0, 0, tried.width, tried.height };
		return call.target == V4L2_SEL_TGT_CROP ? 0 : -EINVAL;
	});

	/* The widest mode is too slow to count. */
	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(modeFor({ formats::YUYV, { 640, 480 } }), Size(1280, 960));
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
