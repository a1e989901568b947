/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of a crop on the sensor, with the real imx296 driver
 */

#include <libcamera/control_ids.h>
#include <libcamera/formats.h>

#include <gtest/gtest.h>

#include "support/client.h"

namespace libcamera::padwalk::lab {

namespace {

constexpr Rectangle kWholeArray(0, 0, 1456, 1088);
constexpr Rectangle kRegion(568, 444, 320, 200);

class Region : public testing::Test
{
protected:
	std::string activeCrop() const
	{
		return shell("v4l2-ctl -d " + board.node("imx296") +
			     " --get-subdev-selection target=crop | grep -o 'Left.*Height [0-9]*'");
	}

	static std::string textOf(const Rectangle &crop)
	{
		return "Left " + std::to_string(crop.x) + ", Top " + std::to_string(crop.y) + ", Width " +
		       std::to_string(crop.width) + ", Height " + std::to_string(crop.height);
	}

	int64_t shortest()
	{
		return client.camera().controls().at(&controls::FrameDurationLimits).min().get<int64_t>();
	}

	CameraConfiguration::Status askFor(const Rectangle &crop, const PixelFormat &format)
	{
		CameraConfiguration &config = client.generate({ { format, crop.size() } });
		config.sensorConfig.emplace();
		config.sensorConfig->bitDepth = 10;
		config.sensorConfig->analogCrop = crop;
		config.sensorConfig->outputSize = crop.size();
		return config.validate();
	}

	static ControlList cropTo(const Rectangle &crop)
	{
		ControlList list(controls::controls);
		list.set(controls::ScalerCrop, crop);
		return list;
	}

	const Board board{ "unicam-imx296" };
	Client client{ board };
};

/* A line takes 14.81 us at any width, and a frame has 30 more than it shows. */
TEST_F(Region, OfTheSensorConfigurationIsActiveAndFaster)
{
	for (const PixelFormat &format : { formats::R10_CSI2P, formats::R16, formats::R8 }) {
		ASSERT_EQ(askFor(kRegion, format), CameraConfiguration::Valid) << format;
		ASSERT_EQ(client.configureUnchecked(), 0);
		EXPECT_EQ(activeCrop(), textOf(kRegion));
		EXPECT_NEAR(shortest(), 230 * 14.815, 10);

		client.start();
		EXPECT_EQ(client.skip(3).metadata().get(controls::ScalerCrop), kRegion);
		client.stop();
	}

	client.configure({ { formats::NV12, kRegion.size() } });
	EXPECT_EQ(activeCrop(), textOf(kWholeArray));
}

TEST_F(Region, ThatTheDriverWouldRoundIsRefused)
{
	EXPECT_EQ(askFor({ 570, 444, 320, 200 }, formats::R16), CameraConfiguration::Invalid);
	EXPECT_EQ(askFor({ 1400, 444, 320, 200 }, formats::R16), CameraConfiguration::Invalid);
	EXPECT_EQ(askFor(kWholeArray, formats::R16), CameraConfiguration::Valid);
}

TEST_F(Region, FollowsScalerCropAtTheStartAndWidensAgain)
{
	client.configure({ { formats::R8, kRegion.size() } });
	const int64_t usual = shortest();

	const Rectangle odd = kRegion.translatedBy({ 1, 1 });
	const ControlList atStart = cropTo(odd);
	client.start(&atStart);
	EXPECT_EQ(client.skip(3).metadata().get(controls::ScalerCrop), odd);
	EXPECT_EQ(activeCrop(), textOf({ 568, 444, 324, 204 }));
	EXPECT_LT(shortest(), usual / 2);

	client.frame(cropTo({ 0, 0, 1280, 800 }));
	EXPECT_EQ(client.skip(8).metadata().get(controls::ScalerCrop), Rectangle(0, 0, 1280, 800));
	EXPECT_EQ(activeCrop(), textOf(kWholeArray));
}

TEST_F(Region, IsLeftToSoftwareIfTheStreamIsLarger)
{
	client.configure({ { formats::NV12, { 640, 400 } } });
	const ControlList atStart = cropTo(kRegion);
	client.start(&atStart);
	EXPECT_EQ(client.skip(3).metadata().get(controls::ScalerCrop), kRegion);
	EXPECT_EQ(activeCrop(), textOf(kWholeArray));
}

} /* namespace */

} /* namespace libcamera::padwalk::lab */
