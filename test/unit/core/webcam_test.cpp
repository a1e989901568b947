/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Exploring a webcam, whose every reply is a USB transfer that can fail
 */

#include <libcamera/property_ids.h>

#include "expect.h"
#include "properties.h"

namespace libcamera::padwalk::fake {

namespace {

class Webcam : public BoardTest
{
protected:
	void SetUp() override
	{
		add("webcam",
		    Node{ .caps = V4L2_CAP_VIDEO_CAPTURE, .ownSizes = { { 320, 240 }, { 640, 480 }, { 1280, 720 } } });
	}

	/* The first \a count of them fail. */
	void countTries(unsigned int count)
	{
		answer<char>(0, VIDIOC_TRY_FMT,
			     [this, count](char) { return tries_++ < count ? std::optional(-EIO) : std::nullopt; });
	}

	unsigned int tries_ = 0;
	const Strings offers_ = { "YUYV 1280x720", "YUYV 320x240", "YUYV 640x480" };
};

TEST_F(Webcam, DiscreteSizesAreBelievedAfterOneTry)
{
	countTries(0);

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_EQ(nativeOffers(), offers_);
	EXPECT_EQ(tries_, 1U);
	EXPECT_EQ(planners[0]->plan({ { { formats::YUYV, { 1280, 720 } } } })->streams[0].frameSize, 1280U * 720 * 2);
}

TEST_F(Webcam, TriesThatFailCostNoSize)
{
	for (unsigned int failures : { 1, 100 }) {
		tries_ = 0;
		countTries(failures);

		ASSERT_TRUE(succeeded(explore()));
		EXPECT_EQ(nativeOffers(), offers_);
		EXPECT_TRUE(succeeded(stream({ { { formats::YUYV, { 320, 240 } } } })));
	}
}

TEST_F(Webcam, ControlThatCannotBeQueriedIsLeftOut)
{
	answer<v4l2_query_ext_ctrl>(0, VIDIOC_QUERY_EXT_CTRL, [](auto &query) {
		query.type = V4L2_CTRL_TYPE_INTEGER;
		query.maximum = 100;
		if (query.id == V4L2_CID_BRIGHTNESS)
			return -EPIPE;
		return query.id == V4L2_CID_CONTRAST ? 0 : -EINVAL;
	});

	ASSERT_TRUE(succeeded(explore()));
	EXPECT_FALSE(capabilities().controls.contains(V4L2_CID_BRIGHTNESS));
	EXPECT_TRUE(capabilities().controls.contains(V4L2_CID_CONTRAST));
	EXPECT_TRUE(succeeded(stream({ { { formats::YUYV, { 320, 240 } } } })));
}

TEST_F(Webcam, ThatIsBuiltInLooksAtTheUser)
{
	for (const bool fixed : { false, true }) {
		builtIn = fixed;
		ASSERT_TRUE(succeeded(explore()));
		EXPECT_EQ(cameraProperties(device.topology, capabilities()).get(properties::Location),
			  fixed ? properties::CameraLocationFront : properties::CameraLocationExternal);
	}
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
