/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Develops a real sensor's frame of a grey chart with the module and the ISP, if the frame is there
 */

#include <algorithm>
#include <array>
#include <filesystem>
#include <stdio.h>
#include <stdlib.h>

#include <gtest/gtest.h>

#include <libcamera/formats.h>

#include "rig.h"

namespace libcamera::padwalk {

namespace {

constexpr Size kChartSize(1920, 1080);

/* RGGB, ten bits in words. Empty if the file cannot be read. */
std::vector<uint8_t> readChart(const std::string &path)
{
	std::vector<uint8_t> raw(2 * kChartSize.width * kChartSize.height);

	setenv("PADWALK_CHART", path.c_str(), 1);
	FILE *pipe = popen("xz -dc \"$PADWALK_CHART\"", "r");
	if (!pipe)
		return {};

	raw.resize(fread(raw.data(), 1, raw.size(), pipe));
	pclose(pipe);
	return raw;
}

std::array<double, 3> meanAround(const std::vector<uint8_t> &picture, const Point &centre)
{
	std::array<double, 3> mean = {};

	for (int y = centre.y - 10; y < centre.y + 10; y++) {
		for (int x = centre.x - 10; x < centre.x + 10; x++) {
			for (unsigned int c = 0; c < 3; c++)
				mean[c] += picture[3 * (y * kChartSize.width + x) + c] / 400.0;
		}
	}

	return mean;
}

/* The parameter tells whether the defaults apply, or else no matrix and a plain gamma. */
class Chart : public testing::TestWithParam<bool>
{
};

INSTANTIATE_TEST_SUITE_P(, Chart, testing::Bool());

TEST_P(Chart, HasNeutralGreysAndWhiteHighlights)
{
	const char *directory = getenv("PADWALK_SHARED_RAW");
	const std::string path = concat(directory ? directory : "", "/chart-1920x1080-rggb10.raw.xz");
	if (!std::filesystem::exists(path))
		GTEST_SKIP() << path << " is not there";

	const std::vector<uint8_t> raw = readChart(path);
	std::vector<uint8_t> picture(3 * kChartSize.width * kChartSize.height);
	const OutputPlanes planes = { picture };

	const std::unique_ptr<Isp> isp =
		std::move(*Isp::create({ formats::SRGGB10, kChartSize, { 2 * kChartSize.width } },
				       { { formats::BGR888, kChartSize, { 3 * kChartSize.width } } }, 1));
	const std::unique_ptr<IPAPadwalkInterface> module = createModule();
	const TemporaryFile plain(
		"version: 1\ngamma: 2.2\ncolourMatrices: [ { ct: 5000, ccm: [ 1, 0, 0, 0, 1, 0, 0, 0, 1 ] } ]");
	ASSERT_TRUE(module->configure(GetParam() ? "" : plain.path(), {}, {}));

	for (unsigned int frame = 0; frame < 3; frame++) {
		IspStatistics statistics;
		ASSERT_TRUE(
			isp->process(raw, { &planes, 1 }, {}, module->computeParams(frame, {}, {})->params, statistics)
				.ok());
		ASSERT_TRUE(module->processStats(frame, {}, statistics));
	}

	/* The chart's own greys differ in tint by about this much, which the generic matrix doubles. */
	const double tolerance = GetParam() ? 12 : 6;

	for (const Point &patch : { Point(620, 870),
				    { 740, 870 },
				    { 860, 870 },
				    { 1240, 730 },
				    { 1360, 730 },
				    { 600, 620 },
				    { 860, 500 } }) {
		const auto [red, green, blue] = meanAround(picture, patch);
		printf("grey at %s: %.1f %.1f %.1f\n", patch.toString().c_str(), red, green, blue);

		EXPECT_GT(green, 80) << patch;
		EXPECT_NEAR(red, green, tolerance) << patch;
		EXPECT_NEAR(blue, green, tolerance) << patch;
	}

	for (const Point &patch : { Point(900, 1000), { 1120, 860 } })
		EXPECT_GE(std::ranges::min(meanAround(picture, patch)), 254) << patch;
}

} /* namespace */

} /* namespace libcamera::padwalk */
