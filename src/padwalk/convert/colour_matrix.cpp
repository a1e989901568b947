/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The matrix between two encodings of colour
 */

#include "padwalk/convert/colour_matrix.h"

#include <cmath>

namespace libcamera::padwalk {

namespace {

using Colour = std::array<double, 3>;

/* From codes to red, green and blue between zero and one. */
Colour decode(const Colour &codes, const ColourCoding &coding)
{
	if (coding.model == ColourModel::Rgb)
		return { codes[0] / 255, codes[1] / 255, codes[2] / 255 };

	const auto [black, lumaSpan, chromaSpan] = codeLevels(coding.range);
	const double y = (codes[0] - black) / lumaSpan;
	if (coding.model == ColourModel::Grey)
		return { y, y, y };

	const auto [kr, kg, kb] = lumaWeights(coding.encoding);
	const double b = y + 2 * (1 - kb) * (codes[1] - 128) / chromaSpan;
	const double r = y + 2 * (1 - kr) * (codes[2] - 128) / chromaSpan;
	return { r, (y - kr * r - kb * b) / kg, b };
}

Colour encode(const Colour &rgb, const ColourCoding &coding)
{
	const auto [r, g, b] = rgb;
	if (coding.model == ColourModel::Rgb)
		return { r * 255, g * 255, b * 255 };

	const auto [black, lumaSpan, chromaSpan] = codeLevels(coding.range);
	const auto [kr, kg, kb] = lumaWeights(coding.encoding);
	const double y = kr * r + kg * g + kb * b;
	return { black + lumaSpan * y, 128 + chromaSpan * (b - y) / (2 * (1 - kb)),
		 128 + chromaSpan * (r - y) / (2 * (1 - kr)) };
}

int16_t toFixed(double value, int bits)
{
	return static_cast<int16_t>(std::lround(std::ldexp(value, bits)));
}

} /* namespace */

std::array<double, 3> lumaWeights(ColorSpace::YcbcrEncoding encoding)
{
	switch (encoding) {
	case ColorSpace::YcbcrEncoding::Rec709:
		return { 0.2126, 0.7152, 0.0722 };
	case ColorSpace::YcbcrEncoding::Rec2020:
		return { 0.2627, 0.6780, 0.0593 };
	default:
		return { 0.299, 0.587, 0.114 };
	}
}

CodeLevels codeLevels(ColorSpace::Range range)
{
	if (range == ColorSpace::Range::Limited)
		return { 16, 219, 224 };

	return { 0, 255, 255 };
}

ColourCoding colourCoding(const PixelLayout &layout, const ColorSpace &colorSpace)
{
	return { layout.model, colorSpace.ycbcrEncoding, colorSpace.range };
}

ColourMatrix colourMatrix(const ColourCoding &from, const ColourCoding &to)
{
	/* The mapping is affine, so the origin and the unit vectors define it. */
	const Colour origin = encode(decode({}, from), to);
	ColourMatrix matrix;

	for (unsigned int in = 0; in < 3; in++) {
		Colour unit = {};
		unit[in] = 1;
		const Colour image = encode(decode(unit, from), to);

		for (unsigned int out = 0; out < 3; out++)
			matrix[out].gains[in] = toFixed(image[out] - origin[out], ComponentMix::kGainBits);
	}

	/* Half a code to round the sum, and a little for the truncated products. */
	constexpr double kRounding = 0.5 + 1.0 / (1 << ComponentMix::kOffsetBits);
	for (unsigned int out = 0; out < 3; out++)
		matrix[out].offset = toFixed(origin[out] + kRounding, ComponentMix::kOffsetBits);

	return matrix;
}

bool keepsComponent(const ColourMatrix &matrix, unsigned int component)
{
	std::array<int16_t, 3> unity = {};
	unity[component] = 1 << ComponentMix::kGainBits;

	const ComponentMix &mix = matrix[component];
	return mix.gains == unity && mix.offset >> ComponentMix::kOffsetBits == 0;
}

bool isIdentity(const ColourMatrix &matrix)
{
	return keepsComponent(matrix, 0) && keepsComponent(matrix, 1) && keepsComponent(matrix, 2);
}

} /* namespace libcamera::padwalk */
