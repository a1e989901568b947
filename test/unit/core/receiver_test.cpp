/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Receivers whose replies hide what they can do
 */

#include "expect.h"

namespace libcamera::padwalk::fake {

namespace {

using Receiver = BoardTest;

TEST_F(Receiver, NodeThatListsOnlyItsPresentFormatIsAskedForOthers)
{
	line({ { { kRggb8, Size(640, 480) } } }, {}, { .caps = V4L2_CAP_VIDEO_CAPTURE });
	answer<v4l2_fmtdesc>(2, VIDIOC_ENUM_FMT, [](auto &entry) {
		entry.pixelformat = V4L2_PIX_FMT_YUYV;
		return entry.index ? -EINVAL : 0;
	});

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), Strings{ "SRGGB8 640x480" });
}

TEST_F(Receiver, EveryPadThatRefusesIsNamed)
{
	line({ { { kRgb565, Size(640, 480) }, { kRgb565, Size(800, 600) }, { kUyvy, Size(1280, 720) } } },
	     { .codes = { kUyvy } }, { .maxSize = { 1024, 768 } });

	const std::string reason = explore().error().message;
	EXPECT_TRUE(mentions(reason,
			     { "'csi':0 does not take RGB565_1X16/640x480", "'dma':0 does not take UYVY/1280x720" }));
	EXPECT_FALSE(mentions(reason, { "800x600" }));
}

TEST_F(Receiver, ParametersAreMentionedOnlyWhereThatHelps)
{
	line(yuvSensor());
	link(add("parameters", Node{ .caps = V4L2_CAP_META_OUTPUT }), 1);
	EXPECT_TRUE(mentions(explore().error().message, { "parameters-optional" }));

	driver = "mali-c55";
	quirks = Quirks::builtIn();
	EXPECT_EQ(explore().error().message, "'csi':0 needs parameters from 'parameters', which padwalk cannot supply");

	link(0, add("direct", Node()));
	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(capabilities().notes, Strings());
}

TEST_F(Receiver, PatternGeneratorComesAfterTheSensor)
{
	Sensor generator = yuvSensor();
	generator.function = MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN;
	add("tpg0", generator);
	line(yuvSensor());
	link(0, 2);

	ASSERT_TRUE(succeeded(explore()));
	ASSERT_EQ(device.cameras.size(), 2U);
	EXPECT_EQ(capabilities(0).model, "sensor");
}

TEST_F(Receiver, LinksThatAQuirkForbidsAreOnNoPath)
{
	driver = "qcom-camss";
	quirks = Quirks::builtIn();

	add("sensor 1-0010", yuvSensor());
	for (const char *name : { "msm_csid0", "msm_csid1" })
		link(0, add(name, Bridge()));
	for (const char *name : { "msm_vfe0_rdi0", "msm_vfe1_rdi0", "msm_vfe1_rdi3" }) {
		const unsigned int vfe = add(name, Bridge());
		link(1, vfe);
		link(2, vfe);
		link(vfe, add(concat("dma", vfe), Node()), kFixed);
	}

	ASSERT_TRUE(succeeded(explore()));
	Strings pairs;
	for (const Path &path : capabilities().paths)
		pairs.push_back(device.topology.linkName(path.links[1]));
	EXPECT_EQ(pairs, (Strings{ "'msm_csid0':1 -> 'msm_vfe0_rdi0':0", "'msm_csid1':1 -> 'msm_vfe1_rdi0':0" }));
}

TEST_F(Receiver, PathThatCutsNoBorderIsPreferred)
{
	line({ { { kRggb10, Size(1928, 1092) } } });
	link(0, add("direct", Node()));
	std::get<Bridge>(entities[1].driver).widthAlignment = 16;

	ASSERT_TRUE(succeeded(explore()));
	ASSERT_EQ(nativeOffers(), (Strings{ "SRGGB10 1920x1092", "SRGGB10 1928x1092" }));
	EXPECT_EQ(capabilities().captureFormats[planners[0]->offer(formats::NV12, { 640, 480 })->captureFormat].size(),
		  Size(1928, 1092));
}

TEST_F(Receiver, ScalerBehindABorderHalvesWhatIsLeft)
{
	add("sensor 1-0010", Sensor{ { { kUyvy, Size(1928, 1092) } } });
	link(0, add("csi", Bridge{ .widthAlignment = 16 }));
	link(1, add("scaler", Bridge{ .scales = true }));
	link(2, add("dma", Node()), kFixed);

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(std::ranges::count(nativeOffers(), "UYVY 960x546"), 1);
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
