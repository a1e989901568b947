/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of the converter against the floating-point reference
 */

#include "padwalk/convert/converter.h"

#include <algorithm>
#include <errno.h>
#include <limits.h>
#include <random>

#include <gtest/gtest.h>
#include <libyuv/cpu_id.h>

#include <libcamera/formats.h>

#include "padwalk/compat/span.h"

#include "allocations.h"
#include "conversions.h"

namespace libcamera::padwalk::test {

namespace {

/* In codes of 255. Rounding alone accounts for 0.5. */
constexpr double kColourTolerance = 0.75;
/* libyuv's BT.601 has weights of six to eight bits, and caps the gain of blue at two. */
constexpr double kLibyuvTolerance = 2.5;
/* RGB565 is widened to whole codes first. */
constexpr double kRgb565Tolerance = 1.5;
/* With the rounding of the input and of each filter; in RGB, amplified by the matrix. */
constexpr double kScaledYuvTolerance = 3;
constexpr double kScaledRgbTolerance = 6;

const std::vector<Colour> kColours = { { 0, 0, 0 },	  { 1, 1, 1 },	     { 1, 0, 0 },	{ 0, 1, 0 },
				       { 0, 0, 1 },	  { 1, 1, 0 },	     { 0, 1, 1 },	{ 1, 0, 1 },
				       { 0.4, 0.4, 0.4 }, { 0.1, 0.2, 0.9 }, { 0.8, 0.55, 0.3 } };

std::vector<ColorSpace> yuvSpaces()
{
	ColorSpace full709 = ColorSpace::Rec709;
	full709.range = ColorSpace::Range::Full;

	return { ColorSpace::Smpte170m, ColorSpace::Sycc, ColorSpace::Rec709, full709, ColorSpace::Rec2020 };
}

Scene flat(const Colour &colour)
{
	return [colour](double, double) { return colour; };
}

/* The \a window of \a scene, filling an image of \a size. */
Scene view(const Scene &scene, const Rectangle &window, const Size &size)
{
	return [=](double x, double y) {
		return scene(window.x + x * window.width / size.width, window.y + y * window.height / size.height);
	};
}

double scaledTolerance(const PixelFormat &format)
{
	return modelOf(format).isRgb() ? kScaledRgbTolerance : kScaledYuvTolerance;
}

Image converted(const Image &input, const ImageFormat &format, const Rectangle &crop = {})
{
	FrameConverter converter;
	Image output(format);

	EXPECT_EQ(converter.configure(input.format(), { format }).error().message, "");
	EXPECT_EQ(convertInto(converter, input.input(), output, crop).error().message, "");
	EXPECT_TRUE(output.paddingIsBlank());
	return output;
}

Image noise(const ImageFormat &format)
{
	std::minstd_rand random(format.size.width);
	Image image(format);

	for (const Span<uint8_t> &plane : image.planes())
		std::generate(plane.begin(), plane.end(), [&] { return random() >> 8; });

	return image;
}

class EveryInput : public testing::TestWithParam<size_t>
{
protected:
	const FormatModel &model() const { return formatModels()[GetParam()]; }
	PixelFormat input() const { return model().format; }
	bool is565() const { return model().isRgb() && model().planes[0].empty(); }

	double tolerance(const ImageFormat &from, const ImageFormat &to) const
	{
		const bool toRgb = modelOf(to.pixelFormat).isRgb();
		const bool bt601 = (toRgb ? from : to).colorSpace.ycbcrEncoding == ColorSpace::YcbcrEncoding::Rec601;
		const bool byLibyuv =
			toRgb ? model().chromaWidth == 2 : input() == formats::XRGB8888 || input() == formats::ARGB8888;

		if (bt601 && byLibyuv)
			return kLibyuvTolerance;
		return is565() ? kRgb565Tolerance : kColourTolerance;
	}
};

INSTANTIATE_TEST_SUITE_P(Convert, EveryInput, testing::Range<size_t>(0, formatModels().size()),
			 [](const auto &test) { return formatModels()[test.param].format.toString(); });

TEST_P(EveryInput, HasTheRightColoursInEveryOutputAndEncoding)
{
	const Size size(36, 2);

	for (const ColorSpace &from : yuvSpaces()) {
		for (const Colour &colour : kColours) {
			const Image source = painted(imageFormat(input(), size, from), flat(colour));
			const Scene expected = flat(quantised(colour, source.format()));

			for (const PixelFormat &format : conversionOutputs()) {
				for (const ColorSpace &to : yuvSpaces()) {
					const ImageFormat output = imageFormat(format, size, to);
					ASSERT_LE(converted(source, output).distance(expected),
						  tolerance(source.format(), output))
						<< from.toString() << " to " << format << " " << to.toString();
				}
			}
		}
	}
}

TEST_P(EveryInput, KeepsThePictureInPlaceWithPaddedStrides)
{
	const Size size(192, 144);
	const Scene colours = waves(size);
	const ImageFormat format = imageFormat(input(), size, ColorSpace::Smpte170m, 7);
	const Scene scene = [&](double x, double y) {
		return model().isGrey() ? fromCodes(toCodes(colours(x, y), format), format) : colours(x, y);
	};
	const Image source = painted(format, scene);

	for (const PixelFormat &output : conversionOutputs()) {
		for (const Size &scaled : { size, Size(104, 78) }) {
			const Image image = converted(source, imageFormat(output, scaled, ColorSpace::Smpte170m, 5));

			/* Half a step of five bits is four codes. */
			EXPECT_LE(image.distance(view(scene, Rectangle(size), scaled)),
				  scaledTolerance(output) + (is565() ? 4 : 0))
				<< output << " " << scaled;
		}
	}
}

TEST_P(EveryInput, IsCutWithoutScaling)
{
	const Size size(192, 144);
	const Image source = painted(imageFormat(input(), size, ColorSpace::Smpte170m, 7), waves(size));
	const Scene scene = [&, colours = waves(size)](double x, double y) {
		return model().isGrey() ? fromCodes(toCodes(colours(x, y), source.format()), source.format())
					: colours(x, y);
	};

	for (const PixelFormat &output : conversionOutputs()) {
		for (const Rectangle &crop : { Rectangle(38, 22, 154, 122), Rectangle(37, 21, 70, 18) }) {
			const Image image =
				converted(source, imageFormat(output, crop.size(), ColorSpace::Smpte170m, 5), crop);
			EXPECT_LE(image.distance(view(scene, crop, crop.size())),
				  scaledTolerance(output) + (is565() ? 4 : 0))
				<< output << " " << crop;
		}
	}
}

TEST(Convert, MakesAlphaOpaqueWhateverTheUnusedByteHolds)
{
	const Image source = noise(imageFormat(formats::XRGB8888, { 38, 4 }));

	for (const PixelFormat &format : { formats::ARGB8888, formats::ABGR8888 }) {
		const std::vector<uint8_t> bytes = converted(source, imageFormat(format, { 38, 4 })).bytes();
		for (size_t i = 3; i < bytes.size(); i += 4)
			ASSERT_EQ(bytes[i], 255) << format << " " << i;
	}
}

TEST_P(EveryInput, StaysInsideItsBuffersWhateverTheGeometry)
{
	std::minstd_rand random(GetParam() + 1);
	const auto upTo = [&](unsigned int limit) -> unsigned int { return 1 + random() % limit; };

	for (unsigned int i = 0; i < 70; i++) {
		ImageFormat format = imageFormat(input(), { upTo(i % 2 ? 150 : 20), upTo(40) });
		format.field = upTo(V4L2_FIELD_INTERLACED_BT);

		const Size picture = pictureSize(format);
		const Rectangle crop(static_cast<int>(upTo(picture.width)) - 1,
				     static_cast<int>(upTo(picture.height)) - 1, upTo(150), upTo(80));
		const ImageFormat output = imageFormat(conversionOutputs()[i % conversionOutputs().size()],
						       { 2 * upTo(i % 5 ? 40 : 3), 2 * upTo(i % 5 ? 20 : 3) },
						       ColorSpace::Rec709, upTo(3) - 1);
		const Colour colour = kColours.back();

		ASSERT_LE(converted(painted(format, flat(colour)), output, i % 3 ? Rectangle() : crop)
				  .distance(flat(quantised(colour, format))),
			  tolerance(format, output))
			<< format.size << " field " << format.field << " to " << output.size;
	}
}

TEST_P(EveryInput, AllocatesNothingPerFrame)
{
	const Image source = noise(imageFormat(input(), { 128, 96 }));

	for (const PixelFormat &format : conversionOutputs()) {
		for (const Size &size : { Size(128, 96), Size(86, 64), Size(20, 12), Size(136, 96) }) {
			const Image output(imageFormat(format, size));
			FrameConverter converter;

			const unsigned long unconfigured = allocationCount();
			ASSERT_TRUE(converter.configure(source.format(), { output.format() }).ok());
			const unsigned long configured = allocationCount();
			ASSERT_GT(configured, unconfigured);

			ASSERT_TRUE(convertInto(converter, source.input(), output).ok());
			ASSERT_TRUE(convertInto(converter, source.input(), output, { 3, 5, 70, 60 }).ok());
			ASSERT_EQ(allocationCount(), configured) << format << " " << size;
		}
	}
}

TEST_P(EveryInput, IsRefusedWhenAPlaneIsOneByteShort)
{
	const Image source(imageFormat(input(), { 32, 8 }));
	const Image output(imageFormat(formats::NV12, { 32, 8 }));
	const std::vector<uint8_t> blank = output.bytes();
	FrameConverter converter;
	ASSERT_TRUE(converter.configure(source.format(), { output.format() }).ok());

	for (size_t i = 0; i < model().planes.size(); i++) {
		InputPlanes planes = source.input();
		planes[i] = planes[i].subspan(1);
		EXPECT_EQ(convertInto(converter, planes, output).code(), -ENODATA);
	}

	EXPECT_EQ(output.bytes(), blank);
}

TEST(Convert, CropsAndScalesAboutTheCentre)
{
	const Size size(640, 480);
	const struct {
		Size output;
		Rectangle crop;
		Rectangle shown;
	} cases[] = {
		{ { 320, 240 }, {}, { 0, 0, 640, 480 } },
		{ { 320, 180 }, {}, { 0, 60, 640, 360 } },
		{ { 200, 200 }, {}, { 80, 0, 480, 480 } },
		{ { 640, 360 }, {}, { 0, 60, 640, 360 } },
		{ { 72, 54 }, {}, { 0, 0, 640, 480 } },
		{ { 648, 480 }, {}, { 0, 3, 640, 474 } },
		{ { 160, 120 }, { 101, 33, 160, 120 }, { 101, 33, 160, 120 } },
		{ { 160, 120 }, { 301, 201, 80, 100 }, { 301, 221, 80, 60 } },
		{ { 160, 120 }, { 440, -50, 999, 200 }, { 440, 0, 200, 150 } },
		{ { 160, 120 }, { INT_MIN, -1, UINT_MAX, UINT_MAX }, { 0, 0, 640, 480 } },
	};

	for (const PixelFormat &input : { formats::YUYV, formats::NV12, formats::RGB888, formats::XRGB8888 }) {
		const Image source = painted(imageFormat(input, size), waves(size));

		for (const auto &[output, crop, shown] : cases) {
			for (const PixelFormat &format : { formats::NV12, formats::BGR888 })
				EXPECT_LE(converted(source, imageFormat(format, output), crop)
						  .distance(view(waves(size), shown, output)),
					  scaledTolerance(format))
					<< input << " to " << format << " " << output << " " << crop;
		}
	}
}

TEST(Convert, PlacesSamplesToAFractionOfAPixel)
{
	/* An eighth of a pixel is one code on these ramps. */
	const Scene ramps = [](double x, double y) -> Colour { return { x * 8 / 255, y * 8 / 255, 0.5 }; };
	const Image source = painted(imageFormat(formats::RGB888, { 30, 30 }), ramps);

	for (const unsigned int length : { 6, 10, 14, 16, 20, 28 }) {
		const Size size(length, length);
		EXPECT_LE(converted(source, imageFormat(formats::RGB888, size), { 3, 1, 24, 24 })
				  .distance(view(ramps, { 3, 1, 24, 24 }, size)),
			  1.25)
			<< length;
	}
}

TEST(Convert, AveragesFineDetailInsteadOfAliasing)
{
	const Image source = painted(imageFormat(formats::RGB888, { 320, 320 }), [](double x, double y) {
		return Colour{ std::fmod(std::floor(x), 2), std::fmod(std::floor(y), 2), 0.5 };
	});

	for (const unsigned int length : { 160, 106, 64, 22 })
		EXPECT_LE(converted(source, imageFormat(formats::RGB888, { length, length }))
				  .distance(flat({ 0.5, 0.5, 0.5 })),
			  1);
}

TEST(Convert, LosesNothingBetweenEqualSamplings)
{
	const Size size(70, 12);

	for (const auto &[start, via] :
	     { std::pair(formats::NV12, formats::YUV420), std::pair(formats::YUV420, formats::NV21),
	       std::pair(formats::YUYV, formats::YUYV), std::pair(formats::RGB888, formats::XRGB8888) }) {
		const Image source = noise(imageFormat(start, size));
		EXPECT_EQ(converted(converted(source, imageFormat(via, size)), source.format()).bytes(), source.bytes())
			<< start;
	}
}

TEST(Convert, GivesTheSameResultOnEveryProcessor)
{
	const Image source = noise(imageFormat(formats::UYVY, { 400, 20 }));
	const ImageFormat format = imageFormat(formats::RGB888, { 120, 6 });
	const std::vector<uint8_t> expected = converted(source, format).bytes();

	for (const int mask : { ~libyuv::kCpuHasAVX2, int{ libyuv::kCpuInitialized } }) {
		libyuv::MaskCpuFlags(mask);
		EXPECT_EQ(converted(source, format).bytes(), expected);
	}

	libyuv::MaskCpuFlags(-1);
}

TEST(Convert, FollowsACropThatChangesBetweenFrames)
{
	const Image source = noise(imageFormat(formats::YUYV, { 160, 120 }));
	const Image output(imageFormat(formats::NV12, { 40, 30 }));
	FrameConverter converter;
	ASSERT_TRUE(converter.configure(source.format(), { output.format() }).ok());

	for (const Rectangle &crop : { Rectangle(), Rectangle(8, 8, 40, 30), Rectangle(9, 8, 100, 75), Rectangle() }) {
		ASSERT_TRUE(convertInto(converter, source.input(), output, crop).ok());
		EXPECT_EQ(output.bytes(), converted(source, output.format(), crop).bytes());
	}

	EXPECT_EQ(convertInto(converter, source.input(), output, { 160, 0, 10, 10 }).code(), -EINVAL);
}

TEST(Convert, KeepsNothingOfAnEarlierFrameInTheSameBuffer)
{
	Image source(imageFormat(formats::YUYV, { 16, 4 }));
	const Image output(imageFormat(formats::NV12, { 8, 2 }));
	FrameConverter converter;
	ASSERT_TRUE(converter.configure(source.format(), { output.format() }).ok());

	for (const Colour &colour : kColours) {
		source.paint(flat(colour));
		ASSERT_TRUE(convertInto(converter, source.input(), output).ok());
		EXPECT_LE(output.distance(flat(colour)), kColourTolerance);
	}
}

TEST(Convert, MakesWholeFramesOfFields)
{
	const struct {
		uint32_t field;
		std::vector<uint8_t> rows;
	} cases[] = {
		{ V4L2_FIELD_INTERLACED, { 0, 1, 2, 3 } },	{ V4L2_FIELD_INTERLACED_TB, { 0, 1, 2, 3 } },
		{ V4L2_FIELD_INTERLACED_BT, { 0, 1, 2, 3 } },	{ V4L2_FIELD_SEQ_TB, { 0, 2, 1, 3 } },
		{ V4L2_FIELD_SEQ_BT, { 2, 0, 3, 1 } },		{ V4L2_FIELD_ALTERNATE, { 0, 0, 1, 1, 2, 2, 3, 3 } },
		{ V4L2_FIELD_TOP, { 0, 0, 1, 1, 2, 2, 3, 3 } }, { V4L2_FIELD_BOTTOM, { 0, 0, 1, 1, 2, 2, 3, 3 } },
	};

	for (const auto &[field, rows] : cases) {
		for (const PixelFormat &input : { formats::UYVY, formats::NV16, formats::YUV422 }) {
			ImageFormat format = imageFormat(input, { 8, 4 });
			format.field = field;
			const Image source =
				painted(format, [](double, double y) { return kColours[2 + static_cast<size_t>(y)]; });
			const Scene expected = [&order = rows](double, double y) {
				return kColours[2 + order[static_cast<size_t>(y)]];
			};

			EXPECT_EQ(pictureSize(format), Size(8, rows.size()));
			EXPECT_LE(converted(source, imageFormat(formats::YUYV, pictureSize(format))).distance(expected),
				  kColourTolerance)
				<< input << " field " << field;
		}
	}
}

TEST(Convert, RefusesImpossibleFormatsAndKeepsTheLastGoodOnes)
{
	const ImageFormat good = imageFormat(formats::NV12, { 16, 16 });
	FrameConverter converter;
	ASSERT_TRUE(converter.configure(good, { good }).ok());

	const auto refusal = [&](const ImageFormat &input, const ImageFormat &output) {
		const Status status = converter.configure(input, { output });
		EXPECT_EQ(status.code(), -EINVAL);
		return status.error().message;
	};

	EXPECT_EQ(refusal({ formats::SRGGB8, { 16, 16 }, { 16 } }, good), "Cannot convert from SRGGB8");
	EXPECT_EQ(refusal(good, imageFormat(formats::UYVY, { 16, 16 })), "Cannot convert to UYVY");
	EXPECT_EQ(refusal(good, imageFormat(formats::NV12, { 16, 15 })), "Cannot convert to the odd size 16x15");
	EXPECT_EQ(refusal({ formats::NV12, { 16, 16 }, { 16, 8 } }, good),
		  "Plane 1 of 16x16-NV12 has rows of 16 bytes, and cannot have a stride of 8");
	refusal(good, { formats::YUYV, { 16, 16 }, { UINT_MAX } });
	refusal(imageFormat(formats::YUYV, { 16, 0 }), good);
	refusal({ formats::MJPEG, { 100000, 100000 } }, good);

	const Image source = noise(good);
	const Image output(good);
	ASSERT_TRUE(convertInto(converter, source.input(), output).ok());
	EXPECT_EQ(output.bytes(), source.bytes());
}

TEST(ConversionOutput, IsTightAndStable)
{
	std::vector<ColorSpace> spaces = yuvSpaces();
	spaces.insert(spaces.end(), { ColorSpace::Raw, ColorSpace::Srgb });
	std::vector<std::optional<ColorSpace>> requests(spaces.begin(), spaces.end());
	requests.emplace_back();
	const Size size(642, 482);

	for (const PixelFormat &format : conversionOutputs()) {
		for (const ColorSpace &input : spaces) {
			for (const std::optional<ColorSpace> &wanted : requests) {
				ImageFormat output = conversionOutput(format, size, input, wanted);

				EXPECT_EQ(output.strides, imageFormat(format, size).strides);
				EXPECT_EQ(conversionOutput(format, size, input, output.colorSpace).colorSpace,
					  output.colorSpace);
				EXPECT_FALSE(output.colorSpace.adjust(format));
			}
		}
	}

	EXPECT_EQ(planeSizes(imageFormat(formats::YUV420, { 64, 10 })), (std::vector{ 640U, 160U, 160U }));
}

TEST(ConversionOutput, GrantsEncodingAndRangeButNotPrimaries)
{
	const auto granted = [](const ColorSpace &input, const std::optional<ColorSpace> &wanted) {
		return conversionOutput(formats::NV12, { 2, 2 }, input, wanted).colorSpace.toString();
	};

	EXPECT_EQ(granted(ColorSpace::Rec709, {}), "Rec709");
	EXPECT_EQ(granted(ColorSpace::Srgb, {}), "Rec709/sRGB/Rec601/Limited");
	EXPECT_EQ(granted(ColorSpace::Srgb, ColorSpace::Sycc), "sYCC");
	EXPECT_EQ(granted(ColorSpace::Smpte170m, ColorSpace::Rec709), "SMPTE170M/Rec709/Rec709/Limited");
}

} /* namespace */

} /* namespace libcamera::padwalk::test */
