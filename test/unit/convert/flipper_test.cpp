/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Mirroring frames in place
 */

#include "padwalk/convert/flipper.h"

#include <gtest/gtest.h>

#include <libcamera/formats.h>

#include "conversions.h"

namespace libcamera::padwalk::test {

namespace {

/* Unlike waves(), it is the same under no flip. */
Colour ramps(double u, double v)
{
	return { 0.1 + 0.8 * u, 0.1 + 0.8 * v, 0.2 + 0.6 * u * v };
}

void expectFlipped(const ImageFormat &format, Transform flips)
{
	const auto scene = [&](Transform transform) -> Scene {
		return [transform, size = format.size](double x, double y) {
			return ramps((!(transform & Transform::HFlip) ? x : size.width - x) / size.width,
				     (!(transform & Transform::VFlip) ? y : size.height - y) / size.height);
		};
	};

	const Image image = painted(format, scene(Transform::Identity));
	Flipper(format, flips).flip(image.planes());

	EXPECT_EQ(image.bytes(), painted(format, scene(flips)).bytes())
		<< format.pixelFormat << ' ' << format.size << ' ' << transformToString(flips);
}

TEST(Flipper, MirrorsEveryLayoutAndLeavesThePadding)
{
	unsigned int taken = 0;

	for (const FormatModel &model : formatModels()) {
		if (!canFlip(imageFormat(model.format, { 16, 16 })))
			continue;

		taken++;
		for (const Size &size : { Size(2, 2), Size(34, 6), Size(128, 10), Size(202, 14) }) {
			for (Transform flips : { Transform::HFlip, Transform::VFlip, Transform::HVFlip })
				expectFlipped(imageFormat(model.format, size, ColorSpace::Smpte170m,
							  size.width == 128 ? 0 : 12),
					      flips);
		}
	}

	EXPECT_GT(taken, conversionOutputs().size());
}

TEST(Flipper, MirrorsTheMiddleRowOfAnOddHeight)
{
	expectFlipped(imageFormat(formats::RGB888, { 33, 5 }), Transform::HVFlip);
}

TEST(Flipper, TakesEveryConvertedFormatButNoFieldsOrPackedSamples)
{
	for (const PixelFormat &format : conversionOutputs())
		EXPECT_TRUE(canFlip({ format, { 16, 16 } })) << format;
	for (const PixelFormat &format : { formats::MJPEG, formats::R10_CSI2P, formats::SRGGB8 })
		EXPECT_FALSE(canFlip({ format, { 16, 16 } })) << format;

	EXPECT_FALSE(canFlip({ formats::UYVY, { 16, 16 }, {}, ColorSpace::Smpte170m, V4L2_FIELD_INTERLACED }));
}

} /* namespace */

} /* namespace libcamera::padwalk::test */
