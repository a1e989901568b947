/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The rules of the enumeration ioctls
 */

#include "padwalk/kernel/handles.h"
#include "padwalk/kernel/limits.h"

#include "expect.h"

namespace libcamera::padwalk::fake {

namespace {

class Enumeration : public BoardTest
{
protected:
	void SetUp() override
	{
		line(yuvSensor());
		graph_ = *topology();
		handles_.emplace(*this, graph_);
	}

	void TearDown() override
	{
		handles_.reset();
		BoardTest::TearDown();
	}

	Subdev &sensor() { return **handles_->subdev(0); }
	VideoNode &node() { return **handles_->node(2); }

	Result<std::vector<SizeRange>> sensorSizes(const std::vector<SizeRange> &listed)
	{
		answer<v4l2_subdev_frame_size_enum>(0, VIDIOC_SUBDEV_ENUM_FRAME_SIZE, [listed](auto &entry) {
			if (entry.index >= listed.size())
				return -EINVAL;
			entry.min_width = listed[entry.index].min.width;
			entry.min_height = listed[entry.index].min.height;
			entry.max_width = listed[entry.index].max.width;
			entry.max_height = listed[entry.index].max.height;
			return 0;
		});
		return sensor().sizes(Which::Try, 0, kUyvy);
	}

	/* Answers every index, as a driver that ignores it would. */
	Result<std::vector<SizeRange>> nodeRange(uint32_t type, const v4l2_frmsize_stepwise &range)
	{
		answer<v4l2_frmsizeenum>(2, VIDIOC_ENUM_FRAMESIZES, [=](auto &entry) {
			EXPECT_EQ(entry.index, 0U);
			entry.type = type;
			entry.stepwise = range;
			return 0;
		});
		return node().sizes(V4L2_PIX_FMT_UYVY);
	}

private:
	Topology graph_;
	std::optional<Handles> handles_;
};

TEST_F(Enumeration, CodesEndAtEinvalAndDropDuplicates)
{
	EXPECT_EQ(*sensor().codes(Which::Try, 0), std::vector{ kUyvy });
}

TEST_F(Enumeration, EnottyMeansNotKnown)
{
	for (unsigned long request :
	     { VIDIOC_SUBDEV_ENUM_MBUS_CODE, VIDIOC_SUBDEV_ENUM_FRAME_SIZE, VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL })
		fail(0, request, -ENOTTY);
	for (unsigned long request : { VIDIOC_ENUM_FMT, VIDIOC_ENUM_FRAMESIZES, VIDIOC_ENUM_FRAMEINTERVALS })
		fail(2, request, -ENOTTY);

	EXPECT_EQ(sensor().codes(Which::Try, 0)->size(), 0U);
	EXPECT_EQ(sensor().sizes(Which::Try, 0, kUyvy)->size(), 0U);
	EXPECT_EQ(sensor().intervals(Which::Try, 0, kUyvy, { 640, 480 })->values.size(), 0U);
	EXPECT_EQ(node().fourccs()->size(), 0U);
	EXPECT_EQ(node().sizes(V4L2_PIX_FMT_UYVY)->size(), 0U);
	EXPECT_EQ(node().intervals(V4L2_PIX_FMT_UYVY, { 640, 480 })->values.size(), 0U);
}

TEST_F(Enumeration, OtherErrorsNameTheCallAndThePad)
{
	fail(0, VIDIOC_SUBDEV_ENUM_FRAME_SIZE, -EIO);

	const auto sizes = sensor().sizes(Which::Try, 0, kUyvy);
	EXPECT_EQ(sizes.code(), -EIO);
	EXPECT_TRUE(mentions(sizes.error().message, { "VIDIOC_SUBDEV_ENUM_FRAME_SIZE", "'sensor 1-0010':0" }));
}

TEST_F(Enumeration, EndlessInterruptionIsGivenUp)
{
	fail(0, VIDIOC_SUBDEV_ENUM_MBUS_CODE, -EINTR);
	EXPECT_EQ(sensor().codes(Which::Try, 0).code(), -EINTR);
}

TEST_F(Enumeration, ListEndsWithEnottyOnlyIfTheDriverInsists)
{
	unsigned int refusals = 1;
	answer<v4l2_subdev_frame_size_enum>(0, VIDIOC_SUBDEV_ENUM_FRAME_SIZE, [&](auto &entry) -> std::optional<int> {
		if (entry.index != 1 || !refusals)
			return std::nullopt;

		refusals--;
		return -ENOTTY;
	});
	EXPECT_EQ(sensor().sizes(Which::Try, 0, kUyvy)->size(), 2U);

	refusals = 2;
	EXPECT_EQ(sensor().sizes(Which::Try, 0, kUyvy)->size(), 1U);
}

TEST_F(Enumeration, EndlessListsAreRefusedAtTheLimit)
{
	intercept = [](unsigned int, unsigned long request, void *argument) -> std::optional<int> {
		if (request == VIDIOC_ENUM_FRAMESIZES)
			static_cast<v4l2_frmsizeenum *>(argument)->type = V4L2_FRMSIZE_TYPE_DISCRETE;
		if (request == VIDIOC_ENUM_FRAMEINTERVALS)
			static_cast<v4l2_frmivalenum *>(argument)->type = V4L2_FRMIVAL_TYPE_DISCRETE;
		return 0;
	};

	calls = 0;
	EXPECT_EQ(sensor().codes(Which::Try, 0).code(), -E2BIG);
	EXPECT_LE(calls, limits::kListLength + 2);
	EXPECT_EQ(sensor().sizes(Which::Try, 0, kUyvy).code(), -E2BIG);
	EXPECT_EQ(sensor().intervals(Which::Try, 0, kUyvy, { 640, 480 }).code(), -E2BIG);
	EXPECT_EQ(node().fourccs().code(), -E2BIG);
	EXPECT_EQ(node().sizes(V4L2_PIX_FMT_UYVY).code(), -E2BIG);
	EXPECT_EQ(node().intervals(V4L2_PIX_FMT_UYVY, { 640, 480 }).code(), -E2BIG);
}

TEST_F(Enumeration, SubdevSizesAreDiscreteOrRanges)
{
	const std::vector<SizeRange> listed = { Size(640, 480), { { 16, 16 }, { 1920, 1080 } } };
	EXPECT_EQ(*sensorSizes(listed), listed);
}

TEST_F(Enumeration, ZeroHugeAndRepeatedSizesAreDropped)
{
	const auto sizes = sensorSizes({ Size(0, 0), Size(640, 480), Size(640, 0), Size(~0U, ~0U), Size(640, 480) });
	EXPECT_EQ(*sizes, std::vector<SizeRange>{ Size(640, 480) });
}

TEST_F(Enumeration, MinimumAboveMaximumIsTurnedRound)
{
	const auto sizes = sensorSizes({ { { 8, 1200 }, { 1600, 8 } } });
	EXPECT_EQ(*sizes, (std::vector<SizeRange>{ { { 8, 8 }, { 1600, 1200 } } }));
}

TEST_F(Enumeration, IntervalsGoByCodeAndSizeShortestFirst)
{
	EXPECT_EQ(sensor().intervals(Which::Try, 0, kUyvy, { 640, 480 })->values,
		  (std::vector<Interval>{ { 1, 60 }, { 1, 30 }, { 1, 15 } }));
	EXPECT_EQ(sensor().intervals(Which::Try, 0, kUyvy, { 1280, 720 })->values.size(), 2U);
	EXPECT_EQ(sensor().intervals(Which::Try, 0, kYuyv, { 640, 480 })->values.size(), 0U);
}

TEST_F(Enumeration, IntervalsWithAZeroTermAreDropped)
{
	answer<v4l2_subdev_frame_interval_enum>(0, VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL, [](auto &entry) {
		const v4l2_fract listed[] = { { 1, 0 }, { 1, 10 }, { 0, 30 }, { 1, 25 } };
		entry.interval = listed[entry.index % 4];
		return entry.index < 4 ? 0 : -EINVAL;
	});

	EXPECT_EQ(sensor().intervals(Which::Try, 0, kUyvy, { 640, 480 })->values,
		  (std::vector<Interval>{ { 1, 25 }, { 1, 10 } }));
}

TEST_F(Enumeration, NodeFormatsGoByBusCode)
{
	EXPECT_EQ(*node().fourccs(kYuyv), std::vector<uint32_t>{ V4L2_PIX_FMT_YUYV });
	EXPECT_GT(node().fourccs()->size(), 1U);
}

TEST_F(Enumeration, StepwiseSizesEndAtIndexZero)
{
	const auto sizes = nodeRange(V4L2_FRMSIZE_TYPE_STEPWISE, { 32, 1920, 16, 8, 1080, 2 });
	ASSERT_EQ(sizes->size(), 1U);
	EXPECT_TRUE(sizes->front().contains({ 640, 480 }));
	EXPECT_FALSE(sizes->front().contains({ 648, 480 }));
}

TEST_F(Enumeration, ContinuousSizesSurviveAZeroStepAndNoLimit)
{
	const auto sizes = nodeRange(V4L2_FRMSIZE_TYPE_CONTINUOUS, { 0, ~0U, 0, 0, ~0U, 0 });
	ASSERT_EQ(sizes->size(), 1U);
	EXPECT_TRUE(sizes->front().contains({ 641, 481 }));
	EXPECT_EQ(sizes->front().max, Size(limits::kDimension, limits::kDimension));
}

TEST_F(Enumeration, StepwiseIntervalsAreARange)
{
	answer<v4l2_frmivalenum>(2, VIDIOC_ENUM_FRAMEINTERVALS, [](auto &entry) {
		EXPECT_EQ(entry.index, 0U);
		entry.type = V4L2_FRMIVAL_TYPE_STEPWISE;
		entry.stepwise = { { 1, 60 }, { 1, 1 }, { 0, 0 } };
		return 0;
	});

	EXPECT_EQ(*node().intervals(V4L2_PIX_FMT_UYVY, { 640, 480 }), (Intervals{ { { 1, 60 }, { 1, 1 } }, true }));
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
