/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of finding a chart, and of the fit to real ones
 */

#include <complex>
#include <numbers>

#include <gtest/gtest.h>

#include "apps/padwalk/calibrate/chart_fit.h"

#include "real_frames.h"
#include "simulated_bench.h"

namespace libcamera::padwalk {

namespace {

using PlanePoint = std::complex<double>;

struct ChartPose {
	/* In the scene, whose height is one. */
	PlanePoint centre;
	double pitch;
	double degrees;
	bool mirrored;
	/* How much smaller its far end is. */
	double lean;

	/* In patches from its middle. */
	PlanePoint onChart(double x, double y) const
	{
		const PlanePoint flat =
			(PlanePoint(x * 4 / 3, y) - centre) / std::polar(pitch, degrees * std::numbers::pi / 180);
		const PlanePoint at = flat / (1 - lean * flat.real() / 6);
		return mirrored ? std::conj(at) : at;
	}
};

/* With a black frame, before a jumble. The \a stride mixes its patches up. */
std::optional<SeenChart> chartSeenIn(const ChartPose &pose, unsigned int stride = 1)
{
	const scenes::Scene behind = scenes::leaves(3);
	const auto paint = [&](double x, double y) {
		const PlanePoint at = pose.onChart(x, y) + PlanePoint(3, 2);
		const double column = std::floor(at.real()), row = std::floor(at.imag());
		if (std::abs(at.real() - 3) > 3.2 || std::abs(at.imag() - 2) > 2.2)
			return behind.at(x, y);
		if (column < 0 || column > 5 || row < 0 || row > 3 || std::abs(at.real() - column - 0.5) > 0.42 ||
		    std::abs(at.imag() - row - 0.5) > 0.42)
			return scenes::grey(0.02);
		return scenes::decoded(
			scenes::chartPatches()[static_cast<size_t>(6 * row + column) * stride % 24].codes);
	};

	SimulatedSensor sensor = SimulatedBench::unknownSilicon();
	sensor.window.width = 640;
	sensor.window.height = 480;

	SimulatedBench bench(sensor);
	bench.show({ paint, 400, 300 });
	return findChart(Samples(bench.frameAt({ 400, 0 })), { 0.04, 0.04, 0.04 });
}

TEST(ChartFinder, TakesAnyPose)
{
	const ChartPose poses[] = {
		{ { 0.67, 0.5 }, 0.17, 0, false, 0 },	 { { 0.5, 0.4 }, 0.1, 180, false, 0.2 },
		{ { 0.8, 0.5 }, 0.09, 97, true, 0 },	 { { 0.67, 0.5 }, 0.1, 40, false, -0.25 },
		{ { 0.9, 0.3 }, 0.045, -10, true, 0.1 },
	};

	for (const ChartPose &pose : poses) {
		const std::optional<SeenChart> chart = chartSeenIn(pose);
		ASSERT_TRUE(chart) << pose.degrees;

		for (unsigned int i = 0; i < kChartPatches; i++) {
			const PlanePoint found = pose.onChart((*chart)[i].centre[0], (*chart)[i].centre[1]);
			EXPECT_LT(std::abs(found - PlanePoint(i % 6 - 2.5, std::floor(i / 6.0) - 1.5)), 0.15)
				<< pose.degrees << ' ' << i;
		}
	}
}

TEST(ChartFinder, TakesNoOtherGridAndNoPartOfAChart)
{
	EXPECT_FALSE(chartSeenIn({ { 0.67, 0.5 }, 0.12, 0, false, 0 }, 7));
	EXPECT_FALSE(chartSeenIn({ { 0.2, 0.5 }, 0.12, 0, false, 0 }));

	SimulatedBench bench;
	bench.show(scenes::tiles({ 0.02, 0.05, 0.1, 0.18, 0.25, 0.36, 0.7 }));
	EXPECT_FALSE(findChart(Samples(bench.frameAt({ 400, 0 })), {}));
}

TEST(ChartColours, DifferenceIsTheCiede2000)
{
	scenes::Photograph picture = { 320, 240 };
	const scenes::Scene chart = scenes::chart();
	for (const scenes::Colour &pixel : chart.pixels) {
		for (const double code : scenes::encoded({ 0.7 * pixel[0], pixel[1], 0.2 * pixel[1] + 0.8 * pixel[2] }))
			picture.bytes.push_back(std::lround(code));
	}

	double mean = 0.0;
	for (unsigned int i = 0; i < kChartPatches; i++) {
		const scenes::ChartPatch &patch = scenes::chartPatches()[i];
		const auto [first, second, third] =
			colourDifference(chartColours()[i], scenes::decoded(picture.codesAt(patch.x, patch.y)));
		mean += std::hypot(first, second, third) / kChartPatches;
	}
	EXPECT_NEAR(mean, picture.chartError(), 0.02);
}

class RealPictures : public testing::Test
{
	void SetUp() override
	{
		if (!std::filesystem::exists(scenes::sharedFile("picture")))
			GTEST_SKIP() << scenes::sharedFile("picture") << " is not there";
	}
};

TEST_F(RealPictures, ChartIsFoundAndItsFitHoldsForPatchesLeftOut)
{
	for (const scenes::RealFrame &frame : scenes::realFrames()) {
		const RawFile file = *bareRawFile(frame.bytes(), PixelFormat::fromString(frame.format),
						  { frame.width, frame.height }, 0);
		const Rgb black = { frame.black, frame.black, frame.black };

		const std::optional<SeenChart> chart = findChart(Samples(file), black);
		ASSERT_TRUE(chart) << frame.name;

		const unsigned int corners[] = { 0, 5, 18, 23 };
		const double pitch = (frame.corners[1][0] - frame.corners[0][0]) / 5.0;
		for (size_t i = 0; i < std::size(corners); i++) {
			EXPECT_NEAR((*chart)[corners[i]].centre[0] * frame.width, frame.corners[i][0], pitch / 6)
				<< frame.name;
			EXPECT_NEAR((*chart)[corners[i]].centre[1] * frame.height, frame.corners[i][1], pitch / 6)
				<< frame.name;
		}

		const Result<Outcome> outcome = calibrateColour({}, { file }, black, {});
		ASSERT_TRUE(outcome) << frame.name << ": " << outcome.error().message;
		printf("%s: CIEDE2000 %.1f before, %.1f after\n", frame.name.c_str(), outcome->errors[0],
		       outcome->errors[1]);
		EXPECT_LT(outcome->errors[1], outcome->errors[0]) << frame.name;
	}
}

TEST_F(RealPictures, NoPhotographHasAChart)
{
	for (const scenes::Scene &image : scenes::kodakImages()) {
		std::string bytes;
		for (size_t i = 0; i < image.pixels.size(); i++)
			bytes += static_cast<char>(255 * image.pixels[i][i % 2 + i / image.width % 2]);

		EXPECT_FALSE(findChart(Samples(*bareRawFile(bytes, PixelFormat::fromString("SRGGB8"),
							    { image.width, image.height }, 0)),
				       {}));
	}
}

} /* namespace */

} /* namespace libcamera::padwalk */
