/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of the whole pass over raw frames, against scenes in floating point
 */

#include "padwalk/isp/isp.h"

#include <cmath>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <random>
#include <thread>

#include <gtest/gtest.h>

#include <libcamera/formats.h>

#include "../convert/allocations.h"

#include "raw_frame.h"

namespace libcamera::padwalk::test {

namespace {

constexpr Size kRawSize(200, 120);

/* Linear interpolation gives it back exactly, except at the borders. */
Colour ramps(double x, double y)
{
	return { 0.2 + x / 500, 0.7 - y / 400, 0.3 + (x + y) / 1000 };
}

Scene flat(const Colour &colour)
{
	return [=](double, double) { return colour; };
}

Scene speckles()
{
	return [random = std::make_shared<std::minstd_rand>()](double, double) {
		const double level = (*random)() % 1000 / 999.0;
		return Colour{ level, level, level };
	};
}

class Pass : public testing::Test
{
protected:
	std::vector<Image> run(const RawFrame &raw, const std::vector<ImageFormat> &formats, unsigned int threads = 1,
			       KernelSet kernels = KernelSet::Fastest)
	{
		std::vector<Image> images(formats.begin(), formats.end());
		std::vector<OutputPlanes> planes;
		for (const Image &image : images)
			planes.push_back(image.planes());

		const Result<std::unique_ptr<Isp>> isp = Isp::create(raw.format, formats, threads, kernels);
		const Status status = isp ? (*isp)->process(raw.bytes, planes, crop, params, statistics) : isp.error();
		EXPECT_TRUE(status.ok()) << status.error().message;

		for (const Image &image : images)
			EXPECT_TRUE(image.paddingIsBlank());
		return images;
	}

	Image develop(const Scene &scene, const PixelFormat &raw = formats::SRGGB12)
	{
		return run({ raw, kRawSize, scene }, { imageFormat(formats::RGB888, kRawSize) })[0];
	}

	void useEveryStep()
	{
		params.level = IspLevel::Best;
		params.sensorNoise = { 0.001f, 0.04f };
		params.correctDefects = 1;
		params.denoise = { 1.0f, 0.8f, 1.0f };
		params.chromaNoise = { 0.1f, 0.1f };
		params.sharpening = { 1.0f, { 0.002f, 0.02f } };
	}

	IspParams params;
	Rectangle crop;
	IspStatistics statistics;
};

TEST_F(Pass, ReadsEveryDepthPackingAndOrderUpToTheBorders)
{
	ASSERT_EQ(rawLayouts().size(), 42U);

	for (const RawLayout &layout : rawLayouts()) {
		const Scene grey = [](double x, double y) {
			return Colour{ ramps(x, y)[1], ramps(x, y)[1], ramps(x, y)[1] };
		};
		const Image image =
			run({ layout.format, kRawSize, ramps, 7 }, { imageFormat(formats::BGR888, kRawSize) })[0];

		EXPECT_LE(image.distance(layout.cell == "GGGG" ? grey : ramps), 2.0) << layout.format;
	}
}

TEST_F(Pass, KeepsTheLowestBitOfEveryPacking)
{
	for (const RawLayout &layout : rawLayouts()) {
		const auto code = [&](double x, double) {
			const double level = (static_cast<int>(x) / 2 * 37 % 251) / ((1 << layout.depth) - 1.0);
			return Colour{ level, level, level };
		};

		/* So small a frame is sampled whole, and each cell is a zone. */
		run({ layout.format, { 32, 24 }, code }, {});
		for (unsigned int zone = 0; zone < IspStatistics::kZoneColumns; zone++) {
			const IspStatistics::Zone &sums = statistics.zones[zone];
			const unsigned int level = zone * 37 % 251 << (16 - layout.depth);

			for (size_t c = 0; c < 3; c++)
				ASSERT_EQ(sums.unclipped.levels[c] + sums.clipped.levels[c], level) << layout.format;
		}
	}
}

TEST_F(Pass, WritesEveryOutputFormatAndColourSpace)
{
	const RawFrame raw(formats::SGRBG10_CSI2P, kRawSize, ramps);

	for (const PixelFormat &format : conversionOutputs()) {
		for (const ColorSpace &colorSpace : { ColorSpace::Smpte170m, ColorSpace::Sycc, ColorSpace::Rec709 })
			EXPECT_LE(run(raw, { imageFormat(format, kRawSize, colorSpace, 6) })[0].distance(ramps), 2.0)
				<< format;
	}
}

TEST_F(Pass, ScalesCropsAndBins)
{
	const Size frame(402, 242);
	const Scene scene = [](double x, double y) { return ramps(x / 2, y / 2); };

	for (const Rectangle &window :
	     { Rectangle(0, 0, 400, 240), Rectangle(96, 48, 200, 120), Rectangle(301, 181, 100, 60) }) {
		for (const Size &size :
		     { Size(400, 240), Size(210, 126), Size(200, 120), Size(130, 78), Size(100, 60), Size(30, 18) }) {
			const double step = static_cast<double>(window.width) / size.width;
			const Scene expected = [&](double x, double y) {
				return scene(window.x + x * step, window.y + y * step);
			};

			crop = window;
			const Image image =
				run({ formats::SBGGR12, frame, scene }, { imageFormat(formats::XRGB8888, size) })[0];
			EXPECT_LE(image.distance(expected), 2.0) << window << " to " << size;
		}
	}
}

TEST_F(Pass, CutsOffWhatDoesNotFitTheAspectRatio)
{
	const Image image = run({ formats::SRGGB10, kRawSize, ramps }, { imageFormat(formats::NV12, { 60, 60 }) })[0];
	EXPECT_LE(image.distance([](double x, double y) { return ramps(40 + 2 * x, 2 * y); }), 2.0);
}

TEST_F(Pass, AveragesAllSamplesForASmallOutput)
{
	const Scene stripes = [](double x, double) { return int(x) % 8 / 2 == 2 ? Colour{ 1, 1, 1 } : Colour{}; };

	for (const PixelFormat &format : { formats::SRGGB8, formats::R8 }) {
		const Image image =
			run({ format, { 256, 128 }, stripes }, { imageFormat(formats::RGB888, { 32, 16 }) })[0];
		EXPECT_LE(image.distance(flat({ 0.25, 0.25, 0.25 })), 1.0) << format;
	}
}

TEST_F(Pass, BinsWithoutColouredFringes)
{
	const Scene edge = [](double x, double y) {
		const double level = 0.5 + 0.4 * std::tanh((x + y - 160) / 10);
		return Colour{ level, level, level };
	};

	for (const PixelFormat &format : { formats::SRGGB12, formats::SGRBG12, formats::SGBRG12, formats::SBGGR12 }) {
		const Image image = run({ format, kRawSize, edge }, { imageFormat(formats::RGB888, kRawSize / 2) })[0];

		/* The outermost rows have nothing to take from; a cell's own red and blue would be ten codes off. */
		const std::vector<uint8_t> bytes = image.bytes();
		for (size_t i = 3 * 100; i < bytes.size() - 3 * 100; i += 3)
			ASSERT_NEAR(bytes[i], bytes[i + 2], 2) << format << ", pixel " << i / 3;
	}
}

TEST_F(Pass, GivesTheSameWithAnyThreadsKernelsAndOtherOutputs)
{
	std::minstd_rand random;
	const auto even = [&](unsigned int most) { return static_cast<unsigned int>(2 + random() % most / 2 * 2); };
	params.gains = { 1.8f, 1.0f, 1.4f };
	params.shading[0][3].fill(2.5f);
	params.colourMatrix = { 1.7f, -0.6f, -0.1f, -0.2f, 1.5f, -0.3f, 0.0f, -0.5f, 1.5f };

	useEveryStep();

	for (unsigned int round = 0; round < 4 * rawLayouts().size(); round++) {
		const Size size(2 + random() % 150, 2 + random() % 90);
		const RawFrame raw(rawLayouts()[round / 4].format, size, speckles(), random() % 5);

		std::vector<ImageFormat> formats;
		for (unsigned int most : { 160, 50, 12 })
			formats.push_back(imageFormat(conversionOutputs()[random() % conversionOutputs().size()],
						      { even(most), even(most) }, ColorSpace::Sycc, even(8)));
		crop = round % 2 ? Rectangle()
				 : Rectangle(random() % size.width, random() % size.height, 1 + random() % 150,
					     1 + random() % 90);

		params.chromaNoise = { round % 5 < 2 ? 0.2f : 0.0f, 0.0f };
		params.measureSharpness = round % 7 < 4;
		params.level = static_cast<IspLevel>(random() % 3);

		SCOPED_TRACE(testing::Message() << raw.format.pixelFormat << ' ' << size << ", crop " << crop);
		const std::vector<Image> together = run(raw, formats, 1 + round % 3);
		const IspStatistics measured = statistics;

		for (size_t i = 0; i < formats.size(); i++) {
			ASSERT_EQ(together[i].bytes(), run(raw, { formats[i] }, 1, KernelSet::Plain)[0].bytes())
				<< formats[i].size;
			ASSERT_EQ(statistics, measured);
		}
	}
}

TEST_F(Pass, AppliesBlackLevelGainsMatrixAndToneInThatOrder)
{
	params.blackLevels.fill(0.0625f);
	params.gains = { 2.0f, 1.0f, 1.5f };
	params.colourMatrix = { 1.5f, -0.25f, -0.25f, 0.0f, 1.0f, 0.0f, -0.5f, 0.5f, 1.0f };
	for (unsigned int i = 0; i < IspParams::kTonePoints; i++)
		params.toneCurve[i] = std::pow(IspParams::toneInput(i), 1 / 2.2f);

	/* From the end of the straight foot of the curve. */
	for (int step = 0; step < 20; step++) {
		const double level = std::pow(1.27, step) / 256;
		const double raw = 0.0625 + level * 0.9375;
		const Colour expected = { std::pow(2.375 * level, 1 / 2.2), std::pow(level, 1 / 2.2),
					  std::pow(level, 1 / 2.2) };

		EXPECT_LE(develop(flat({ raw, raw, raw }), formats::SRGGB16).distance(flat(expected)), 2.5) << level;
	}
}

TEST_F(Pass, TakesEachColoursOwnBlackAway)
{
	params.blackLevels = { 0.05f, 0.1f, 0.2f };

	for (const PixelFormat &format : { formats::SRGGB16, formats::SGRBG16, formats::SGBRG16, formats::SBGGR16 })
		EXPECT_LE(develop(flat({ 0.525, 0.55, 0.6 }), format).distance(flat({ 0.5, 0.5, 0.5 })), 1.0) << format;
}

TEST_F(Pass, KeepsClippedHighlightsWhite)
{
	params.blackLevels.fill(0.0625f);
	params.gains = { 2.2f, 1.0f, 1.6f };
	params.colourMatrix = { 1.7f, -0.6f, -0.1f, -0.2f, 1.5f, -0.3f, 0.0f, -0.5f, 1.5f };

	for (const PixelFormat &format : { formats::SRGGB8, formats::SRGGB10_CSI2P })
		EXPECT_LE(develop(flat({ 0.7, 1, 1 }), format).distance(flat({ 1, 1, 1 })), 0.5) << format;
}

TEST_F(Pass, UndoesLensShading)
{
	const auto gain = [](double x, double y, size_t colour) { return 1 + (colour + 1) * x * x / 2 + y * y; };

	for (size_t c = 0; c < 3; c++) {
		for (unsigned int row = 0; row < IspParams::kShadingRows; row++) {
			for (unsigned int column = 0; column < IspParams::kShadingColumns; column++)
				params.shading[c][row][column] = gain(column / 16.0, row / 12.0, c);
		}
	}

	const Scene shaded = [&](double x, double y) {
		x /= kRawSize.width;
		y /= kRawSize.height;
		return Colour{ 0.5 / gain(x, y, 0), 0.5 / gain(x, y, 1), 0.5 / gain(x, y, 2) };
	};

	EXPECT_LE(develop(shaded).distance(flat({ 0.5, 0.5, 0.5 })), 2.0);
}

TEST_F(Pass, ClampsStrayHighBits)
{
	RawFrame raw(formats::SRGGB10, kRawSize, flat({}));
	std::ranges::fill(raw.bytes, 0x84);

	EXPECT_LE(run(raw, { imageFormat(formats::RGB888, kRawSize) })[0].distance(flat({ 1, 1, 1 })), 0.5);
	EXPECT_EQ(statistics.histogram.back(), 100U * 60);
}

TEST_F(Pass, TakesAbsurdParameters)
{
	for (float value : { NAN, -INFINITY, INFINITY }) {
		params.blackLevels.fill(value);
		params.gains.fill(value);
		params.colourMatrix.fill(value);
		params.toneCurve.fill(value);

		const double level = value > 0 ? 1 : 0;
		EXPECT_LE(develop(ramps).distance(flat({ level, level, level })), 0.5) << value;
	}
}

TEST_F(Pass, MeasuresEachZoneOfTheWholeFrame)
{
	const Scene scene = [](double x, double y) {
		return x >= 600 && y < 40 ? Colour{ 0.5, 1, 0.5 } : Colour{ 0.125, 0.5, 0.25 };
	};
	crop = { 0, 400, 64, 48 };
	run({ formats::SGBRG16, { 640, 480 }, scene }, { imageFormat(formats::NV12, { 64, 48 }) }, 2);

	for (size_t i = 0; i < statistics.zones.size(); i++) {
		IspStatistics::Zone expected = { { 64, { 64 * 8192, 64 * 32768, 64 * 16384 } }, {} };
		if (i == IspStatistics::kZoneColumns - 1)
			expected = { {}, { 64, { 64 * 32768, 64 * 65535, 64 * 32768 } } };
		EXPECT_EQ(statistics.zones[i], expected) << i;
	}

	EXPECT_EQ(statistics.histogram[22], 191U * 64);
	EXPECT_EQ(statistics.histogram[50], 64U);
}

TEST_F(Pass, SmoothsFaintColoursAndKeepsEdgesAndBrightness)
{
	const Scene edge = [](double x, double) { return x < 100 ? Colour{ 0.8, 0.1, 0.1 } : Colour{ 0.1, 0.1, 0.8 }; };
	const Scene faint = [](double x, double) {
		return int(x) / 4 % 2 ? Colour{ 0.52, 0.5, 0.48 } : Colour{ 0.48, 0.5, 0.52 };
	};
	const std::vector<uint8_t> sharp = develop(edge).bytes();
	const std::vector<uint8_t> striped = develop(faint).bytes();

	params.chromaNoise = { 0.03f, 0.0f };
	EXPECT_EQ(develop(edge).bytes(), sharp);

	const std::vector<uint8_t> smooth = develop(faint).bytes();
	const size_t middle = 3 * (60 * kRawSize.width + 101);
	EXPECT_NEAR(striped[middle + 2], striped[middle] + 10, 1);
	EXPECT_NEAR(smooth[middle + 2], smooth[middle], 3);
	EXPECT_NEAR(smooth[middle + 1], striped[middle + 1], 1);
}

TEST_F(Pass, MeasuresSharpnessThatNoiseDoesNotRaise)
{
	const auto sharpness = [&](const Scene &scene) {
		run({ formats::SGRBG16, { 640, 480 }, scene }, {});
		return statistics.slopeProducts / (statistics.slopes * 65536.0 * 65536.0);
	};

	/* Greens are two pixels apart. */
	params.measureSharpness = 1;
	EXPECT_NEAR(sharpness([](double x, double) { return Colour{ 0, x / 1000, 0 }; }), 0.002 * 0.002, 1e-7);
	/* The squares of these slopes have a mean of 0.14. */
	EXPECT_NEAR(sharpness(speckles()), 0, 0.006);
}

/* It names itself once it runs. */
bool helperHasStarted()
{
	for (const auto &task : std::filesystem::directory_iterator("/proc/self/task")) {
		if (std::string name; std::ifstream(task.path() / "comm") >> name && name == "PadwalkIsp")
			return true;
	}

	return false;
}

TEST_F(Pass, AllocatesNothingForAFrame)
{
	useEveryStep();
	params.measureSharpness = 1;

	const RawFrame raw(formats::SRGGB10_CSI2P, kRawSize, ramps);
	const Image large(imageFormat(formats::NV12, kRawSize));
	const Image small(imageFormat(formats::XRGB8888, { 40, 30 }));
	const std::array planes = { large.planes(), small.planes() };
	const std::unique_ptr<Isp> isp = std::move(*Isp::create(raw.format, { large.format(), small.format() }, 2));

	/* A sanitizer allocates in each new thread, whenever that gets its turn. */
	for (unsigned int waited = 0; !helperHasStarted(); waited++) {
		ASSERT_LT(waited, 60000U);
		std::this_thread::sleep_for(std::chrono::milliseconds(1));
	}

	const unsigned long before = allocationCount();
	for (unsigned int i = 0; i < 20; i++) {
		params.gains[0] += 0.1f;
		ASSERT_TRUE(isp->process(raw.bytes, planes, Rectangle(i, i, 100, 80), params, statistics).ok());
	}
	EXPECT_EQ(allocationCount(), before);
}

TEST_F(Pass, RefusesWhatDoesNotFit)
{
	RawFrame raw(formats::SRGGB10, kRawSize, ramps);
	const Image image(imageFormat(formats::NV12, kRawSize));
	const std::unique_ptr<Isp> isp = std::move(*Isp::create(raw.format, { image.format() }, 1));
	OutputPlanes planes = image.planes();

	EXPECT_EQ(
		isp->process({ raw.bytes.data(), raw.bytes.size() - 1 }, { &planes, 1 }, {}, params, statistics).code(),
		-ENODATA);
	EXPECT_EQ(isp->process(raw.bytes, { &planes, 1 }, { 200, 0, 10, 10 }, params, statistics).code(), -EINVAL);
	planes[1] = planes[1].subspan(1);
	EXPECT_EQ(isp->process(raw.bytes, { &planes, 1 }, {}, params, statistics).code(), -ENOSPC);

	EXPECT_EQ(Isp::create(image.format(), {}, 1).code(), -EINVAL);
	raw.format.strides[0]--;
	EXPECT_EQ(Isp::create(raw.format, {}, 1).code(), -EINVAL);
}

} /* namespace */

} /* namespace libcamera::padwalk::test */
