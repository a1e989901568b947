/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the tests of the converter share
 */

#pragma once

#include <cmath>

#include "padwalk/convert/converter.h"

#include "reference.h"

namespace libcamera::padwalk::test {

/* Smooth, and different in each component and direction. */
inline Scene waves(const Size &size)
{
	return [size](double x, double y) -> Colour {
		const double u = x / size.width;
		const double v = y / size.height;

		return { 0.5 + 0.4 * std::cos(2 * M_PI * u) * std::cos(M_PI * v), 0.5 + 0.4 * std::cos(M_PI * u),
			 0.5 - 0.4 * std::cos(2 * M_PI * v) };
	};
}

inline Image painted(const ImageFormat &format, const Scene &scene)
{
	Image image(format);
	image.paint(scene);
	return image;
}

inline Status convertInto(FrameConverter &converter, const InputPlanes &input, const Image &output,
			  const Rectangle &crop = {})
{
	return converter.convert(input, { &output.planes(), 1 }, crop);
}

} /* namespace libcamera::padwalk::test */
