/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests with real sensors' frames of charts, and with measured sensitivities, if those are there
 */

#include <algorithm>
#include <array>
#include <filesystem>
#include <stdio.h>

#include <gtest/gtest.h>

#include <libcamera/formats.h>

#include "real_frames.h"
#include "rig.h"

namespace libcamera::padwalk {

namespace {

constexpr Size kChartSize(1920, 1080);

using scenes::outputOf;
using scenes::sharedFile;

/* As the module and the ISP settle on it, for a sensor of which nothing is known. */
scenes::Photograph developFile(const std::string &raw, const ImageFormat &format, const std::string &tuningFile = {})
{
	const Size &size = format.size;
	scenes::Photograph picture = { size.width, size.height,
				       std::vector<uint8_t>(size_t{ 3 } * size.width * size.height) };
	const OutputPlanes planes = { picture.bytes };

	const std::unique_ptr<Isp> isp =
		std::move(*Isp::create(format, { { formats::BGR888, size, { 3 * size.width } } }, 1));
	const std::unique_ptr<IPAPadwalkInterface> module = createModule();
	EXPECT_TRUE(module->configure(tuningFile, {}, {}));

	IspParams params;
	for (unsigned int frame = 0; frame < 6; frame++) {
		IspStatistics statistics;
		params = module->computeParams(frame, {}, {})->params;
		EXPECT_TRUE(isp->process({ reinterpret_cast<const uint8_t *>(raw.data()), raw.size() }, { &planes, 1 },
					 {}, params, statistics)
				    .ok());
		EXPECT_TRUE(module->processStats(frame, {}, statistics));
	}

	printf("black is %.1f %.1f %.1f\n", 1024 * params.blackLevels[0], 1024 * params.blackLevels[1],
	       1024 * params.blackLevels[2]);
	return picture;
}

/* The parameter tells whether the defaults apply, or else no matrix and a plain gamma. */
class Chart : public testing::TestWithParam<bool>
{
};

INSTANTIATE_TEST_SUITE_P(, Chart, testing::Bool());

TEST_P(Chart, HasNeutralGreysAndWhiteHighlights)
{
	const std::string path = sharedFile("raw/chart-1920x1080-rggb10.raw.xz");
	if (!std::filesystem::exists(path))
		GTEST_SKIP() << path << " is not there";

	const TemporaryFile plain(
		"version: 1\ngamma: 2.2\ncolourMatrices: [ { ct: 5000, ccm: [ 1, 0, 0, 0, 1, 0, 0, 0, 1 ] } ]");
	const scenes::Photograph picture =
		developFile(outputOf("xz -dc \"$FILE\"", path),
			    { formats::SRGGB10, kChartSize, { 2 * kChartSize.width } }, GetParam() ? "" : plain.path());

	/* The chart's own greys differ in tint by about this much, which the generic matrix doubles. */
	const double tolerance = GetParam() ? 12 : 6;

	for (const Point &patch : { Point(620, 870),
				    { 740, 870 },
				    { 860, 870 },
				    { 1240, 730 },
				    { 1360, 730 },
				    { 600, 620 },
				    { 860, 500 } }) {
		const auto [red, green, blue] = meanAround(picture, patch.x, patch.y);
		printf("grey at %s: %.1f %.1f %.1f\n", patch.toString().c_str(), red, green, blue);

		EXPECT_GT(green, 80) << patch;
		EXPECT_NEAR(red, green, tolerance) << patch;
		EXPECT_NEAR(blue, green, tolerance) << patch;
	}

	for (const Point &patch : { Point(900, 1000), { 1120, 860 } })
		EXPECT_GE(std::ranges::min(meanAround(picture, patch.x, patch.y)), 254) << patch;
}

TEST(ColourChecker, HasItsColoursWithoutATuningFile)
{
	if (!std::filesystem::exists(sharedFile("picture")))
		GTEST_SKIP() << sharedFile("picture") << " is not there";

	for (const scenes::RealFrame &frame : scenes::realFrames()) {
		/* Its chart is in the blue shade of a sunlit scene. */
		if (frame.name == "Outdoor2")
			continue;

		const std::string raw = frame.bytes();
		const ImageFormat format = { PixelFormat::fromString(frame.format),
					     { frame.width, frame.height },
					     { static_cast<unsigned int>(raw.size() / frame.height) } };
		const double error = frame.chartError(developFile(raw, format));
		printf("%s: CIEDE2000 %.1f\n", frame.name.c_str(), error);
		EXPECT_LE(error, 7.0) << frame.name;
	}
}

/* No tuning file describes any of these. */
TEST(MeasuredCameras, ShowAChartWithNeutralGreys)
{
	if (!std::filesystem::exists(sharedFile("picture")))
		GTEST_SKIP() << sharedFile("picture") << " is not there";

	const scenes::ChartPatch &grey = scenes::chartPatches()[21];
	double worstTint = 0.0;
	double worstError = 0.0;

	for (const auto &camera : std::filesystem::directory_iterator(sharedFile("picture/spectra/camera"))) {
		const unsigned int kelvin = camera.path().filename().string().size() % 2 ? 3000 : 6500;
		Rig rig({ .description = unknownSensor({ 16, 248, 1, 16 }),
			  .gain = [](int32_t code) { return code / 16.0; } });
		rig.setFilters(outputOf(concat("\"$PADWALK_FILTERS\" \"$FILE\" ", kelvin), camera.path()));
		rig.show(scenes::chart());

		const scenes::Photograph picture = rig.run(16).back().picture;
		worstTint = std::max(worstTint, picture.tintAt(grey.x, grey.y));
		worstError = std::max(worstError, picture.chartError());
		EXPECT_LE(picture.tintAt(grey.x, grey.y), 0.1) << camera.path() << " at " << kelvin;
	}

	printf("at worst, grey is %.1f%% off, and the CIEDE2000 is %.1f\n", 100 * worstTint, worstError);
}

} /* namespace */

} /* namespace libcamera::padwalk */
