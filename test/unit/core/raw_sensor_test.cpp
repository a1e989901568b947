/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of the ways that the frames of a raw sensor take, and of what they hold
 */

#include "padwalk/plan/picture_control.h"

#include "expect.h"

namespace libcamera::padwalk::fake {

namespace {

class RawPaths : public BoardTest
{
protected:
	static Sensor exposable()
	{
		Sensor sensor = rawSensor();
		sensor.controls[V4L2_CID_EXPOSURE] = { 1, 1000, 500 };
		return sensor;
	}

	/* "csi" feeds "dma" with raw frames, and an ISP. */
	void addBothPaths()
	{
		line(exposable());
		link(1, add("isp", Bridge{ .debayers = true }));
		link(3, add("picture", Node()), kFixed);
	}

	void addQuirk(const std::string &entry)
	{
		ASSERT_TRUE(succeeded(quirks.add("{version: 1, " + entry + '}', "file")));
	}

	Plan planFor(const Requirements &requirements) { return *planners.at(0)->planExactly(requirements); }

	PictureControl controlOf(const PixelFormat &format)
	{
		const Plan plan = planFor({ { { format, { 640, 480 } } } });
		return pictureControl(processors, capabilities(), plan.captureFormats[0],
				      plan.streams[0].origin == Origin::Converted);
	}
};

TEST_F(RawPaths, OursIsTakenWhereTheHardwaresPictureWouldBeUncontrolled)
{
	addBothPaths();
	ASSERT_TRUE(succeeded(explore()));

	EXPECT_EQ(defaultPictureControl(*planners[0]), PictureControl::RawIsp);
	EXPECT_EQ(controlOf(formats::YUYV), PictureControl::RawIsp);
	EXPECT_EQ(controlOf(formats::NV12), PictureControl::RawIsp);
	EXPECT_EQ(controlOf(formats::SRGGB10), PictureControl::Client);
	EXPECT_EQ(planFor({ { { formats::SRGGB10, { 640, 480 } }, { formats::YUYV, { 640, 480 } } } })
			  .captureFormats.size(),
		  1U);
}

TEST_F(RawPaths, QuirkPrefersTheHardwaresPictureAndNoFormatDependsOnThat)
{
	const auto listing = [&] {
		EXPECT_TRUE(succeeded(explore()));
		Strings offers;
		for (const Offer &offer : planners.at(0)->offers())
			offers.push_back(concat(offer.pixelFormat, ' ', offer.size));
		return offers;
	};

	addBothPaths();
	const Strings before = listing();
	addQuirk("drivers: [{driver: fake, reason: r, prefer-isp: true}]");

	EXPECT_EQ(listing(), before);
	EXPECT_EQ(defaultPictureControl(*planners[0]), PictureControl::Measured);
	EXPECT_EQ(controlOf(formats::NV12), PictureControl::Measured);
}

TEST_F(RawPaths, PictureIsMeasuredWhereThereIsNoOther)
{
	line(exposable(), { .debayers = true });
	ASSERT_TRUE(succeeded(explore()));

	EXPECT_EQ(defaultPictureControl(*planners[0]), PictureControl::Measured);
	EXPECT_EQ(controlOf(formats::YUYV), PictureControl::Measured);
}

TEST_F(RawPaths, HardwareKeepsASensorThatHasNothingToControl)
{
	Sensor sensor = exposable();
	for (uint32_t id : { V4L2_CID_EXPOSURE, V4L2_CID_ANALOGUE_GAIN })
		sensor.controls.erase(id);
	line(sensor, { .debayers = true });
	ASSERT_TRUE(succeeded(explore()));

	EXPECT_EQ(defaultPictureControl(*planners[0]), PictureControl::Hardware);
}

TEST_F(RawPaths, StreamHasTheTrueOrderWhileTheDriversKeepTheirCode)
{
	Sensor sensor = exposable();
	sensor.controls[V4L2_CID_HFLIP] = sensor.controls[V4L2_CID_VFLIP] = { 0, 1, 0 };
	line(sensor);
	addQuirk("sources: [{model: sensor, reason: r, hflip-shifts-bayer-order: true, rotation: 180}]");
	ASSERT_TRUE(succeeded(explore()));
	EXPECT_TRUE(planners[0]->offer(formats::SGRBG10, { 640, 480 }));

	const std::pair<Orientation, PixelFormat> cases[] = { { Orientation::Rotate0, formats::SGRBG10 },
							      { Orientation::Rotate180, formats::SRGGB10 },
							      { Orientation::Rotate0Mirror, formats::SRGGB10 },
							      { Orientation::Rotate180Mirror, formats::SGRBG10 } };
	for (const auto &[orientation, format] : cases) {
		const Requirements requirements = { .streams = { { format, { 640, 480 } } },
						    .orientation = orientation };
		const Result<Plan> plan = planners[0]->planExactly(requirements);
		ASSERT_TRUE(succeeded(plan)) << orientation;

		EXPECT_EQ(makeSetup(device.topology, capabilities(), *plan).sourceFormat.code, kRggb10);
		EXPECT_TRUE(succeeded(stream(requirements))) << orientation;
	}
}

TEST_F(RawPaths, MonoSensorWithABayerCodeGivesGrey)
{
	line(exposable());
	addQuirk("sources: [{model: sensor, reason: r, monochrome: true}]");
	ASSERT_TRUE(succeeded(explore()));

	EXPECT_FALSE(planners[0]->offer(formats::SRGGB10, { 640, 480 }));
	EXPECT_EQ(controlOf(formats::NV12), PictureControl::RawIsp);
	EXPECT_TRUE(succeeded(stream({ { { formats::R10, { 640, 480 } } } })));
}

} /* namespace */

} /* namespace libcamera::padwalk::fake */
