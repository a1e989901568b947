/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of what the ISP's better levels do for edges, defects and noise
 */

#include <cmath>
#include <numbers>
#include <random>

#include <gtest/gtest.h>

#include <libcamera/formats.h>

#include "padwalk/isp/isp.h"

#include "raw_frame.h"

namespace libcamera::padwalk::test {

namespace {

constexpr Size kDetailSize(160, 96);
/* Times the root of the level. */
constexpr double kShotNoise = 0.04;

using Codes = std::vector<uint8_t>;

Scene inGrey(const std::function<double(double x, double y)> &level)
{
	return [=](double x, double y) {
		const double value = level(x, y);
		return Colour{ value, value, value };
	};
}

/* The frames of a stream, without a tone curve. */
class Stream
{
public:
	explicit Stream(IspLevel level, const Size &output = kDetailSize, unsigned int threads = 1,
			const PixelFormat &raw = formats::SGRBG12)
		: raw_(raw), image_(imageFormat(formats::RGB888, output)),
		  isp_(std::move(
			  *Isp::create(RawFrame(raw, kDetailSize, inGrey([](double, double) { return 0; })).format,
				       { image_.format() }, threads)))
	{
		params.level = level;
		params.sensorNoise = { 0.0f, kShotNoise };
	}

	Codes take(const Scene &scene, double noise = 0.0)
	{
		const RawFrame raw(raw_, kDetailSize, [&](double x, double y) {
			Colour colour = scene(x, y);
			const double grain = noise * normal_(random_);
			for (double &level : colour)
				level += grain * std::sqrt(level);
			return colour;
		});

		const OutputPlanes planes = image_.planes();
		IspStatistics statistics;
		EXPECT_TRUE(isp_->process(raw.bytes, { &planes, 1 }, crop, params, statistics).ok());
		return image_.bytes();
	}

	void restart() { isp_->forget(); }

	IspParams params;
	Rectangle crop;

private:
	PixelFormat raw_;
	Image image_;
	std::unique_ptr<Isp> isp_;
	std::mt19937 random_;
	std::normal_distribution<double> normal_;
};

/* In codes, leaving out some rows at the top and the bottom. */
double rootMeanSquare(const Codes &codes, const std::function<double(size_t pixel)> &value)
{
	const size_t pixels = codes.size() / 3, margin = pixels / 8;
	double sum = 0.0;
	for (size_t i = margin; i < pixels - margin; i++)
		sum += std::pow(value(3 * i), 2);
	return std::sqrt(sum / (pixels - 2 * margin));
}

double colourIn(const Codes &codes)
{
	return rootMeanSquare(codes, [&](size_t i) { return codes[i] - codes[i + 2]; });
}

double greenError(const Codes &codes, const Codes &truth)
{
	return rootMeanSquare(codes, [&](size_t i) { return codes[i + 1] - truth[i + 1]; });
}

TEST(Detail, KeepsSlopesInEveryOrderUpToTheBorders)
{
	const Scene slopes = [](double x, double y) {
		return Colour{ 0.2 + x / 500, 0.7 - y / 400, 0.3 + (x + y) / 1000 };
	};

	for (const PixelFormat &format : { formats::SRGGB12, formats::SGRBG12, formats::SGBRG12, formats::SBGGR12 }) {
		const Codes fine = Stream(IspLevel::Fine, kDetailSize, 1, format).take(slopes);
		const Codes fast = Stream(IspLevel::Fast, kDetailSize, 1, format).take(slopes);

		for (size_t i = 0; i < fine.size(); i++)
			ASSERT_NEAR(fine[i], fast[i], 2) << format << ", pixel " << i / 3;
	}
}

TEST(Detail, LeavesNoZipsOnEdges)
{
	for (double slope : { 0.0, 0.1, 0.4, 1.0, 3.0, 1000.0 }) {
		const Scene bars = inGrey([=](double x, double y) {
			return std::sin((x + slope * y) / std::hypot(1, slope) / 3) > 0 ? 0.7 : 0.1;
		});
		EXPECT_LT(colourIn(Stream(IspLevel::Fine).take(bars)), colourIn(Stream(IspLevel::Fast).take(bars)) / 2)
			<< slope;
	}
}

TEST(Detail, ScalesDownWithoutFalseColourOrMoire)
{
	for (const Size &size : { Size(94, 56), Size(60, 36) }) {
		const Scene grating = inGrey([](double x, double y) {
			return 0.4 + 0.3 * std::sin(2 * std::numbers::pi * (0.4 * x + 0.03 * y));
		});
		const Codes fine = Stream(IspLevel::Fine, size).take(grating);

		EXPECT_LT(colourIn(fine), colourIn(Stream(IspLevel::Fast, size).take(grating)) / 4) << size;
		EXPECT_LT(greenError(fine, Codes(fine.size(), 102)), 20) << size;
	}
}

TEST(Detail, MendsHotAndDeadPixelsAnywhere)
{
	const auto level = [](double x, double y) { return 0.3 + 0.1 * std::sin(x / 9) * std::cos(y / 7); };
	Stream stream(IspLevel::Fine);
	stream.params.correctDefects = 1;
	const Codes clean = stream.take(inGrey(level));

	/* In turn every row and column has some, and every other one is two pixels wide. */
	for (int shift = 0; shift < 13; shift++) {
		const Codes mended = stream.take(inGrey([&](double x, double y) {
			const int column = static_cast<int>(x) + shift, row = static_cast<int>(y) + shift;
			const bool isWide = column / 13 % 2 && x > 4 && x < kDetailSize.width - 4;
			return row % 13 || column % 13 > isWide ? level(x, y) : row / 13 % 2;
		}));

		for (size_t i = 0; i < clean.size(); i++)
			ASSERT_NEAR(mended[i], clean[i], 5) << shift << ", pixel " << i / 3;
	}
}

TEST(Detail, KeepsAPointOfLight)
{
	const Scene star = inGrey(
		[](double x, double y) { return 0.05 + 0.9 * std::exp(-std::pow(std::hypot(x - 80.5, y - 40.5), 2)); });
	Stream stream(IspLevel::Fine);
	const Codes plain = stream.take(star);

	stream.params.correctDefects = 1;
	EXPECT_EQ(stream.take(star), plain);
}

TEST(Detail, SharpensEdgesWithoutHalosAndLeavesNoiseAlone)
{
	const Scene edge = inGrey([](double x, double) { return 0.4 + 0.2 * std::tanh(x - 80); });
	const Scene flat = inGrey([](double, double) { return 0.1; });
	Stream plain(IspLevel::Fine), sharp(IspLevel::Fine);
	sharp.params.sharpening = { 2.0f, { 0.015f, 0.0f } };

	const Codes even(3 * kDetailSize.width * kDetailSize.height, 26);
	EXPECT_NEAR(greenError(sharp.take(flat, kShotNoise / 2), even),
		    greenError(plain.take(flat, kShotNoise / 2), even), 0.02);

	const Codes before = plain.take(edge), after = sharp.take(edge);
	const auto step = [](const Codes &codes) { return codes[3 * 80 + 1] - codes[3 * 79 + 1]; };
	EXPECT_GT(step(after), 1.3 * step(before));
	EXPECT_LE(std::ranges::max(after), std::ranges::max(before) + 1);
	EXPECT_GE(std::ranges::min(after), std::ranges::min(before) - 1);
}

TEST(Detail, LosesNoiseAndMoreOfItWhileNothingMoves)
{
	const Scene scene = inGrey([](double x, double y) { return 0.3 + 0.15 * std::sin(x / 20) * std::cos(y / 15); });
	const Codes truth = Stream(IspLevel::Fine).take(scene);
	const double noisy = greenError(Stream(IspLevel::Fine).take(scene, kShotNoise), truth);

	Stream stream(IspLevel::Best);
	stream.params.denoise = { 1.0f, 0.8f, 1.0f };
	const auto errorAfter = [&](unsigned int frames) {
		while (--frames)
			stream.take(scene, kShotNoise);
		return greenError(stream.take(scene, kShotNoise), truth) / noisy;
	};

	const double single = errorAfter(1);
	EXPECT_LT(single, 0.55);
	EXPECT_LT(errorAfter(9), 0.65 * single);

	/* What came before another exposure or another stream does not count. */
	stream.params.denoise.exposure = 1.1f;
	EXPECT_NEAR(errorAfter(1), single, 0.04);
	errorAfter(9);
	stream.restart();
	EXPECT_NEAR(errorAfter(1), single, 0.04);
}

TEST(Detail, LeavesNoTrailBehindAnEdge)
{
	constexpr double kLevel = 0.2;
	constexpr unsigned int kSpeed = 8;
	double worst = 0.0;

	/* In standard deviations of the noise, which is 4.6 codes. */
	for (double contrast : { -8.0, -2.0, -1.0, 0.5, 1.0, 1.5, 2.0, 4.0, 20.0 }) {
		Stream stream(IspLevel::Best);
		stream.params.denoise = { 1.0f, 0.8f, 1.0f };

		Codes codes;
		for (unsigned int edge = 0; edge <= 120; edge += kSpeed)
			codes = stream.take(inGrey([&](double x, double) {
						    return kLevel +
							   (x > edge) * contrast * kShotNoise * std::sqrt(kLevel);
					    }),
					    kShotNoise);

		for (unsigned int x = 80; x < 117; x++) {
			double sum = 0.0;
			for (unsigned int y = 0; y < kDetailSize.height; y++)
				sum += codes[3 * (y * kDetailSize.width + x) + 1];
			worst = std::max(worst, std::abs(sum / kDetailSize.height - 255 * kLevel));
		}
	}

	printf("the strongest trail has %.1f codes\n", worst);
	EXPECT_LE(worst, 255 * kShotNoise * std::sqrt(kLevel) * 0.55);
}

TEST(Detail, RemembersAlikeWithAnyThreadsAndCrop)
{
	const Scene scene = inGrey([](double x, double y) { return 0.3 + x / 1000 + y / 800; });
	Stream alone(IspLevel::Best, { 80, 48 }), team(IspLevel::Best, { 80, 48 }, 3);

	for (int frame = 0; frame < 8; frame++) {
		for (Stream *stream : { &alone, &team }) {
			stream->params.denoise = { 1.0f, 0.8f, 1.0f };
			stream->crop = frame % 4 == 3 ? Rectangle() : Rectangle(9 * frame, 6 * frame, 80, 48);
		}
		ASSERT_EQ(alone.take(scene, kShotNoise), team.take(scene, kShotNoise)) << frame;
	}
}

TEST(Detail, GivesYuvTheLumaOfRgbAtEdgesOfColour)
{
	const Scene scene = [](double x, double y) {
		const double share = 0.5 + 0.5 * std::sin(x / 2) * std::cos(y / 3);
		return Colour{ 0.1 + 0.5 * share, 0.2, 0.5 - 0.4 * share };
	};

	IspParams params;
	for (unsigned int i = 0; i < IspParams::kTonePoints; i++)
		params.toneCurve[i] = std::pow(IspParams::toneInput(i), 1 / 2.2f);

	const RawFrame raw(formats::SRGGB12, kDetailSize, scene);
	const Image rgb(imageFormat(formats::BGR888, kDetailSize)),
		yuv(imageFormat(formats::NV12, kDetailSize, ColorSpace::Sycc));
	const std::array planes = { rgb.planes(), yuv.planes() };
	IspStatistics statistics;
	ASSERT_TRUE((*Isp::create(raw.format, { rgb.format(), yuv.format() }, 1))
			    ->process(raw.bytes, planes, {}, params, statistics)
			    .ok());

	const Codes colours = rgb.bytes(), lumas = yuv.bytes();
	for (size_t i = 0; i < colours.size() / 3; i++)
		ASSERT_NEAR(lumas[i], 0.299 * colours[3 * i] + 0.587 * colours[3 * i + 1] + 0.114 * colours[3 * i + 2],
			    3)
			<< i;
}

} /* namespace */

} /* namespace libcamera::padwalk::test */
