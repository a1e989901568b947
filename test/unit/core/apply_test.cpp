/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Writing a plan to the device, and faults on the way
 */

#include "expect.h"

namespace libcamera::padwalk::fake {

namespace {

class Apply : public BoardTest
{
protected:
	const Requirements large_{ { { formats::UYVY, { 1280, 720 } } } };
};

TEST_F(Apply, CarriesFieldAndColorimetryToTheNode)
{
	line({ .modes = { { kUyvy, Size(1280, 720) } },
	       .field = V4L2_FIELD_INTERLACED,
	       .colorspace = V4L2_COLORSPACE_REC709 });
	ASSERT_TRUE(succeeded(explore()));

	ASSERT_TRUE(succeeded(stream(large_)));
	EXPECT_EQ(entities[2].active.pads[0].field, V4L2_FIELD_INTERLACED);
	EXPECT_EQ(entities[2].active.pads[0].colorspace, V4L2_COLORSPACE_REC709);
	EXPECT_EQ(planners[0]->plan(large_)->streams[0].colorSpace, ColorSpace::Rec709);
}

TEST_F(Apply, SwitchesAMuxToTheOtherSensor)
{
	line(yuvSensor(), { .sinks = 2 });
	link(add("second", yuvSensor()), 1, MEDIA_LNK_FL_ENABLED, 0, 1);
	ASSERT_TRUE(succeeded(explore()));

	ASSERT_TRUE(succeeded(stream(large_)));
	EXPECT_EQ(links[2].flags, 0U);
}

TEST_F(Apply, ConfiguresIdleBranchesOnFixedLinks)
{
	line(yuvSensor());
	link(1, add("branch", Bridge()), kFixed);
	link(3, add("idle", Node()), kFixed);
	ASSERT_TRUE(succeeded(explore()));

	ASSERT_TRUE(succeeded(stream(large_)));
	EXPECT_EQ(entities[4].active.pads[0].size, Size(1280, 720));
}

TEST_F(Apply, SetsTheFrameInterval)
{
	line(yuvSensor());
	ASSERT_TRUE(succeeded(explore()));

	ASSERT_TRUE(succeeded(stream({ .streams = large_.streams, .frameRate = 15 })));
	EXPECT_EQ(entities[0].active.rate, 15U);
}

TEST_F(Apply, RestoresAndNamesThePadWhenActiveDisagreesWithTry)
{
	line(yuvSensor());
	ASSERT_TRUE(succeeded(explore()));
	std::get<Bridge>(entities[1].driver).maxSize = { 800, 600 };
	const auto before = state();

	const Status status = stream(large_);
	EXPECT_EQ(status.code(), -EPIPE);
	EXPECT_TRUE(mentions(status.error().message, { "'csi':0", "1280x720", "800x600" }));
	EXPECT_TRUE(state() == before);
}

TEST_F(Apply, NamesTheLinkAndTheAttributeWhenOnlyTheFieldDiffers)
{
	line(yuvSensor());
	ASSERT_TRUE(succeeded(explore()));
	answer<v4l2_format>(2, VIDIOC_S_FMT, [](auto &call) -> std::optional<int> {
		call.fmt.pix.field = V4L2_FIELD_INTERLACED;
		return std::nullopt;
	});

	EXPECT_TRUE(mentions(stream(large_).error().message, { "field", "'csi':1 -> 'dma':0", "none", "interlaced" }));
}

TEST_F(Apply, WritesNothingWhileAnotherProgramStreams)
{
	line(yuvSensor());
	ASSERT_TRUE(succeeded(explore()));
	fail(2, VIDIOC_REQBUFS, -EBUSY);
	answer<v4l2_subdev_format>(0, VIDIOC_SUBDEV_S_FMT, [](auto &) {
		ADD_FAILURE() << "the sensor is written to";
		return 0;
	});

	EXPECT_TRUE(mentions(stream(large_).error().message, { "'dma'", "in use" }));
}

class Fault : public testing::TestWithParam<int>
{
protected:
	/* A mux, a scaler, flips, an idle branch and a frame interval. */
	static void build(Board &board)
	{
		Sensor sensor = yuvSensor();
		sensor.controls = { { V4L2_CID_HFLIP, {} }, { V4L2_CID_VFLIP, {} } };

		board.line(sensor, { .sinks = 2, .scales = true });
		board.link(board.add("second", yuvSensor()), 1, MEDIA_LNK_FL_ENABLED, 0, 1);
		board.link(1, board.add("idle", Node()), Board::kFixed);
	}

	static Status cycle(Board &board)
	{
		const Status explored = board.explore();
		return explored.ok() ? board.stream({ .streams = { { formats::UYVY, { 640, 360 } } },
						      .frameRate = 15,
						      .orientation = Orientation::Rotate180 })
				     : explored;
	}
};

TEST_P(Fault, InAnyOneCallLeavesTheDeviceUsable)
{
	Board clean;
	build(clean);
	ASSERT_TRUE(succeeded(cycle(clean)));

	unsigned int failures = 0;

	for (unsigned int victim = 1; victim <= clean.calls; victim++) {
		SCOPED_TRACE(concat("call ", victim));

		Board board;
		build(board);
		const auto before = board.state();
		board.intercept = [&](unsigned int, unsigned long, void *) {
			return board.calls == victim ? std::optional(GetParam()) : std::nullopt;
		};

		const Status status = cycle(board);
		ASSERT_EQ(board.openFiles, 0U);

		/* ENOTTY passes for a missing operation, so its harm may show at STREAMON. */
		if (!status.ok() && GetParam() != -ENOTTY) {
			ASSERT_TRUE(board.state() == before) << status.error().message;
			ASSERT_TRUE(mentions(status.error().message, { strerror(-GetParam()) }) ||
				    mentions(status.error().message, { "in use" }))
				<< status.error().message;
		}
		failures += !status.ok();

		ASSERT_TRUE(succeeded(cycle(board)));
		ASSERT_EQ(board.entities[2].active.pads[0].size, Size(640, 360));
	}

	EXPECT_EQ(failures == 0, GetParam() == -EINTR);
}

INSTANTIATE_TEST_SUITE_P(Errors, Fault, testing::Values(-EIO, -EBUSY, -ENODEV, -ENOMEM, -EINTR, -ENOTTY));

} /* namespace */

} /* namespace libcamera::padwalk::fake */
