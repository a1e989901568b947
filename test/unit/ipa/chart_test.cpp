/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests with real sensors' frames of charts, and with measured sensitivities, if those are there
 */

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <stdio.h>
#include <stdlib.h>

#include <gtest/gtest.h>

#include <libcamera/formats.h>

#include "rig.h"

namespace libcamera::padwalk {

namespace {

constexpr Size kChartSize(1920, 1080);

std::filesystem::path sharedFile(const std::string &name)
{
	const char *directory = getenv("PADWALK_SHARED");
	return concat(directory ? directory : "", '/', name);
}

/* Of a shell \a command, in which "$FILE" is that \a file. */
std::string outputOf(const std::string &command, const std::string &file)
{
	setenv("FILE", file.c_str(), 1);
	FILE *pipe = popen(command.c_str(), "r");

	std::string output;
	std::array<char, 65536> piece;
	while (const size_t size = pipe ? fread(piece.data(), 1, piece.size(), pipe) : 0)
		output.append(piece.data(), size);

	if (!pipe || pclose(pipe))
		throw std::runtime_error(command + " has failed for " + file);
	return output;
}

/* As the module and the ISP settle on it, for a sensor of which nothing is known. */
scenes::Photograph developFile(const std::string &path, const ImageFormat &format, const std::string &tuningFile = {})
{
	const std::string raw = outputOf("xz -dc \"$FILE\"", path);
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

scenes::Colour meanAround(const scenes::Photograph &picture, const Point &centre)
{
	scenes::Colour mean = {};

	for (int y = centre.y - 10; y < centre.y + 10; y++) {
		for (int x = centre.x - 10; x < centre.x + 10; x++) {
			for (unsigned int c = 0; c < 3; c++)
				mean[c] += picture.bytes[3 * (y * picture.width + x) + c] / 400.0;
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
	const std::string path = sharedFile("raw/chart-1920x1080-rggb10.raw.xz");
	if (!std::filesystem::exists(path))
		GTEST_SKIP() << path << " is not there";

	const TemporaryFile plain(
		"version: 1\ngamma: 2.2\ncolourMatrices: [ { ct: 5000, ccm: [ 1, 0, 0, 0, 1, 0, 0, 0, 1 ] } ]");
	const scenes::Photograph picture = developFile(path, { formats::SRGGB10, kChartSize, { 2 * kChartSize.width } },
						       GetParam() ? "" : plain.path());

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

/* Under D50, by Bradford's adaptation. */
scenes::Colour labOf(const scenes::Colour &linear, double gain)
{
	const auto root = [&](double red, double green, double blue) {
		const double t = gain * (red * linear[0] + green * linear[1] + blue * linear[2]) / (red + green + blue);
		return t > 216.0 / 24389 ? std::cbrt(t) : (24389.0 / 27 * t + 16) / 116;
	};

	const double y = root(0.2225, 0.7169, 0.0606);
	return { 116 * y - 16, 500 * (root(0.4361, 0.3851, 0.1431) - y), 200 * (y - root(0.0139, 0.0971, 0.7142)) };
}

/* The mean CIEDE2000, after the gain that matches two greys. The \a corners are the patches 1, 6, 19 and 24. */
double colourCheckerError(const scenes::Photograph &picture, const std::array<Point, 4> &corners)
{
	std::vector<scenes::Colour> wanted, seen;
	std::ifstream table(sharedFile("picture/spectra/colorchecker24-lab-d50.csv"));

	for (unsigned int patch = 0; patch < 24; patch++) {
		char comma;
		unsigned int number;
		scenes::Colour &lab = wanted.emplace_back();
		EXPECT_TRUE(table >> number >> comma >> lab[0] >> comma >> lab[1] >> comma >> lab[2]);

		const auto between = [&](int Point::*axis) {
			const double across = patch % 6 / 5.0;
			return static_cast<int>(std::lerp(std::lerp(corners[0].*axis, corners[1].*axis, across),
							  std::lerp(corners[2].*axis, corners[3].*axis, across),
							  std::floor(patch / 6.0) / 3));
		};
		seen.push_back(scenes::decoded(meanAround(picture, { between(&Point::x), between(&Point::y) })));
	}

	const auto luminance = [](const scenes::Colour &lab) { return std::pow((lab[0] + 16) / 116, 3); };
	const double gain = (luminance(wanted[20]) + luminance(wanted[21])) /
			    (luminance(labOf(seen[20], 1)) + luminance(labOf(seen[21], 1)));

	double sum = 0.0;
	for (size_t patch = 0; patch < seen.size(); patch++)
		sum += scenes::ciede2000(labOf(seen[patch], gain), wanted[patch]);
	return sum / 24;
}

TEST(ColourChecker, HasItsColoursWithoutATuningFile)
{
	if (!std::filesystem::exists(sharedFile("picture")))
		GTEST_SKIP() << sharedFile("picture") << " is not there";

	const ImageFormat eightBits = { formats::SGRBG8, { 2592, 1536 }, { 2592 } };
	const std::tuple<const char *, ImageFormat, std::array<Point, 4>> frames[] = {
		{ "Indoor1-2592x1536-grbg8",
		  eightBits,
		  { { { 624, 1178 }, { 1058, 1185 }, { 635, 1431 }, { 1064, 1445 } } } },
		{ "Outdoor4-2592x1536-grbg8",
		  eightBits,
		  { { { 717, 1054 }, { 911, 1062 }, { 706, 1168 }, { 905, 1180 } } } },
		{ "chart-1920x1080-bggr12",
		  { formats::SBGGR12, kChartSize, { 2 * kChartSize.width } },
		  { { { 572, 442 }, { 1296, 446 }, { 584, 854 }, { 1276, 866 } } } },
	};

	for (const auto &[name, format, corners] : frames) {
		const double error = colourCheckerError(
			developFile(sharedFile(concat("picture/infinite-isp/", name, ".raw.xz")), format), corners);
		printf("%s: CIEDE2000 %.1f\n", name, error);
		EXPECT_LE(error, 7.0) << name;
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
