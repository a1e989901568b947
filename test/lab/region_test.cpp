/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of a crop on the sensor, with real drivers
 */

#include <regex>
#include <set>

#include <libcamera/control_ids.h>
#include <libcamera/formats.h>

#include <gtest/gtest.h>

#include "support/client.h"
#include "support/picture.h"

#include "scenes.h"

namespace libcamera::padwalk::lab {

namespace {

constexpr Rectangle kWholeArray(0, 0, 1456, 1088);
constexpr Rectangle kRegion(568, 444, 320, 200);

std::string cropOf(const std::string &node)
{
	return shell("v4l2-ctl -d " + node + " --get-subdev-selection target=crop | grep -o 'Left.*Height [0-9]*'");
}

class Region : public testing::Test
{
protected:
	~Region() override { board.write("scene", '\n'); }

	/* On grey, a bright field lies over the left upper quarter of kRegion. */
	void showField()
	{
		const auto painter = [](double x, double y) {
			return scenes::grey(x > 0.36 && x < 0.5 && y > 0.38 && y < 0.5 ? 0.4 : 0.1);
		};
		board.write("scene", scenes::Scene(painter).toPpm());
	}

	/* Whether each quarter of the picture is bright, in reading order. */
	std::string quartersOf(const Request &request) const
	{
		const std::vector<uint16_t> samples = greySamples(request, client.stream());
		const Size &size = client.stream().size;
		const auto at = [&](unsigned int quarter) {
			return samples[size.height * (1 + quarter / 2 * 2) / 4 * size.width +
				       size.width * (1 + quarter % 2 * 2) / 4];
		};

		std::string quarters;
		for (unsigned int quarter = 0; quarter < 4; quarter++)
			quarters += at(quarter) > 1.4 * at(3) ? '#' : '.';
		return quarters;
	}

	std::string activeCrop() const { return cropOf(board.node("imx296")); }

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

	static ControlList manual()
	{
		ControlList list(controls::controls);
		list.set(controls::AeEnable, false);
		list.set(controls::ExposureTime, 3000);
		list.set(controls::AnalogueGain, 4.0f);
		return list;
	}

	static ControlList cropTo(const Rectangle &crop)
	{
		ControlList list = manual();
		list.set(controls::ScalerCrop, crop);
		return list;
	}

	const Board board{ "unicam-imx296" };
	Client client{ board };
};

/* A line takes 14.81 us at any width, and a frame has 30 more than it shows. */
TEST_F(Region, OfTheSensorConfigurationIsActiveAndFaster)
{
	showField();
	for (const PixelFormat &format : { formats::R10_CSI2P, formats::R16, formats::R8 }) {
		ASSERT_EQ(askFor(kRegion, format), CameraConfiguration::Valid) << format;
		ASSERT_EQ(client.configureUnchecked(), 0);
		EXPECT_EQ(activeCrop(), textOf(kRegion));
		EXPECT_NEAR(shortest(), 230 * 14.815, 10);

		const ControlList atStart = manual();
		client.start(&atStart);
		Request &request = client.skip(3);
		EXPECT_EQ(request.metadata().get(controls::ScalerCrop), kRegion);
		EXPECT_EQ(quartersOf(request), "#...") << format;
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

TEST_F(Region, OfScalerCropRunsAtTheHigherRate)
{
	showField();
	client.configure({ { formats::R8, kRegion.size() } });

	ControlList atStart = cropTo(kRegion);
	atStart.set(controls::FrameDurationLimits, std::array<int64_t, 2>{ 4000, 4000 });
	client.start(&atStart);

	Request &request = client.skip(3);
	EXPECT_NEAR(request.metadata().get(controls::FrameDuration).value(), 4000, 15);
	EXPECT_EQ(shell("v4l2-ctl -d " + board.node("imx296") + " -C vertical_blanking"), "vertical_blanking: 70");
	EXPECT_EQ(quartersOf(request), "#...");
}

TEST_F(Region, IsLeftToSoftwareIfTheStreamIsLarger)
{
	client.configure({ { formats::NV12, { 640, 400 } } });
	const ControlList atStart = cropTo(kRegion);
	client.start(&atStart);
	EXPECT_EQ(client.skip(3).metadata().get(controls::ScalerCrop), kRegion);
	EXPECT_EQ(activeCrop(), textOf(kWholeArray));
}

class RegionOf : public testing::TestWithParam<std::string>
{
};

/* The other drivers have modes with their own crops, though some seem to take one. */
TEST_P(RegionOf, AnySensorShowsJustWhatScalerCropAsksFor)
{
	const std::string sensor = GetParam().substr(GetParam().find('-') + 1);
	const bool crops = std::set<std::string>{ "imx296", "mt9v032", "ov01a10", "ov2680", "ov5693" }.contains(sensor);
	const Board board(GetParam());
	Client client(board);

	client.configure({ { formats::NV12, { 320, 240 } } });
	const std::string whole = cropOf(board.node(sensor));

	const Rectangle wanted(97, 65, 404, 303);
	ControlList atStart(controls::controls);
	atStart.set(controls::ScalerCrop, wanted);
	client.start(&atStart);
	const Rectangle shown = client.skip(2).metadata().get(controls::ScalerCrop).value();
	EXPECT_EQ(shown, wanted);

	const std::string crop = cropOf(board.node(sensor));
	if (crops)
		EXPECT_TRUE(std::regex_search(crop, std::regex("Width 4[012]., Height 3[012].$"))) << crop;
	else
		EXPECT_EQ(crop, whole);

	client.stop();
	client.configure({ { formats::NV12, { 320, 240 } } });
	EXPECT_EQ(cropOf(board.node(sensor)), whole);
}

INSTANTIATE_TEST_SUITE_P(, RegionOf, testing::ValuesIn(Board::names()), BoardTestName());

} /* namespace */

} /* namespace libcamera::padwalk::lab */
