/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tests of the correction of a hardware ISP's pictures
 */

#include <cmath>

#include <gtest/gtest.h>

#include <libcamera/formats.h>

#include "padwalk/convert/debayer_limits.h"
#include "padwalk/isp/picture_corrector.h"

#include "../convert/reference.h"

namespace libcamera::padwalk::test {

namespace {

constexpr double kPedestal = 0.06;
constexpr Colour kCast = { 0.6, 1.0, 0.5 };

double srgbOf(double light)
{
	return light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
}

/* Brighter to the right, and redder below. */
Colour lightAt(double x, double y)
{
	const double level = 0.1 + x / 400;
	return { level * (1 + y / 300), level, level };
}

class Corrector : public testing::TestWithParam<ColorSpace>
{
};

INSTANTIATE_TEST_SUITE_P(, Corrector, testing::Values(ColorSpace::Sycc, ColorSpace::Rec709));

TEST_P(Corrector, MeasuresAndBalancesEveryLayout)
{
	ColorSpace space = GetParam();
	space.transferFunction = ColorSpace::TransferFunction::Srgb;

	IspParams params;
	params.blackLevels.fill(kPedestal);
	params.gains = { 1 / kCast[0], 1.0f, 1 / kCast[2] };
	for (unsigned int i = 0; i < IspParams::kTonePoints; i++)
		params.toneCurve[i] = srgbOf(IspParams::toneInput(i));

	for (const FormatModel &model : formatModels()) {
		const Size size(130, 98);
		SCOPED_TRACE(model.format.toString());
		ASSERT_EQ(canCorrect(model.format, size), !model.bits);
		if (model.bits)
			continue;

		const auto coded = [&](bool corrected) {
			return [&, corrected](double x, double y) {
				Colour colour = model.isGrey() ? lightAt(x, 0) : lightAt(x, y);
				for (size_t c = 0; c < colour.size(); c++) {
					const double cast = model.isGrey() ? 1.0 : kCast[c];
					colour[c] = srgbOf(corrected ? colour[c]
								     : kPedestal + (1 - kPedestal) * cast * colour[c]);
				}
				return colour;
			};
		};

		Image image(imageFormat(model.format, size, space, 6));
		image.paint(coded(false));

		IspStatistics statistics;
		ASSERT_TRUE(
			(*PictureCorrector::create(image.format()))->process(image.planes(), params, statistics).ok());

		const bool coarse = model.planes[0].empty();
		const IspStatistics::Sums &zone = statistics.zones[8].unclipped;
		EXPECT_NEAR(zone.levels[1] / 65536.0 / zone.cells, kPedestal + (1 - kPedestal) * lightAt(69, 0)[1],
			    coarse ? 0.02 : 0.008);
		EXPECT_TRUE(image.paddingIsBlank());
		if (!coarse) {
			EXPECT_LE(image.distance(coded(true)), 3.5);
		}
	}
}

TEST(CorrectorOfRgb565, ChangesNothingWithPlainParameters)
{
	for (const PixelFormat &format : { formats::RGB565, formats::RGB565_BE }) {
		ColorSpace linear = ColorSpace::Srgb;
		linear.transferFunction = ColorSpace::TransferFunction::Linear;
		Image image(imageFormat(format, { 64, 48 }, linear));
		image.paint([](double x, double y) { return Colour{ x / 64, y / 48, 0.3 }; });
		const std::vector<uint8_t> before = image.bytes();

		IspStatistics statistics;
		ASSERT_TRUE((*PictureCorrector::create(image.format()))->process(image.planes(), {}, statistics).ok());
		EXPECT_EQ(image.bytes(), before) << format;
	}
}

} /* namespace */

} /* namespace libcamera::padwalk::test */
