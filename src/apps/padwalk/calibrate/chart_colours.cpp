/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colours of the usual chart, and how far another is from one of them
 */

#include "chart_colours.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace libcamera::padwalk {

namespace {

constexpr double kDegree = std::numbers::pi / 180;

std::array<double, 3> cielabOf(const Rgb &colour)
{
	const auto root = [&](double red, double green, double blue) {
		const double share = (red * colour[0] + green * colour[1] + blue * colour[2]) / (red + green + blue);
		return share > 216.0 / 24389 ? std::cbrt(share) : (24389.0 / 27 * share + 16) / 116;
	};

	const double y = root(0.2126, 0.7152, 0.0722);
	return { 116 * y - 16, 500 * (root(0.4124, 0.3576, 0.1805) - y), 200 * (y - root(0.0193, 0.1192, 0.9505)) };
}

/* From 0 for grey to 1 for strong colours. */
double vividness(double chroma)
{
	return 1 / std::sqrt(1 + std::pow(25 / std::max(chroma, 1e-6), 7));
}

} /* namespace */

const std::array<Rgb, kChartPatches> &chartColours()
{
	/* The ColorChecker's, as X-Rite gives them for sRGB. */
	static constexpr uint32_t kCodes[kChartPatches] = {
		0x735244, 0xc29682, 0x627a9d, 0x576c43, 0x8580b1, 0x67bdaa, 0xd67e2c, 0x505ba6,
		0xc15a63, 0x5e3c6c, 0x9dbc40, 0xe0a32e, 0x383d96, 0x469449, 0xaf363c, 0xe7c71f,
		0xbb5695, 0x0885a1, 0xf3f3f2, 0xc8c8c8, 0xa0a0a0, 0x7a7a79, 0x555555, 0x343434,
	};

	static const std::array<Rgb, kChartPatches> colours = [] {
		std::array<Rgb, kChartPatches> linear;
		for (unsigned int i = 0; i < 3 * kChartPatches; i++) {
			const double coded = (kCodes[i / 3] >> (16 - i % 3 * 8) & 255) / 255.0;
			linear[i / 3][i % 3] =
				coded <= 0.04045 ? coded / 12.92 : std::pow((coded + 0.055) / 1.055, 2.4);
		}
		return linear;
	}();

	return colours;
}

double luminanceOf(const Rgb &colour)
{
	return 0.2126 * colour[0] + 0.7152 * colour[1] + 0.0722 * colour[2];
}

std::array<double, 3> colourDifference(const Rgb &first, const Rgb &second)
{
	const std::array<double, 3> p = cielabOf(first), q = cielabOf(second);
	const double stretch = 1.5 - vividness((std::hypot(p[1], p[2]) + std::hypot(q[1], q[2])) / 2) / 2;

	const double chromaP = std::hypot(stretch * p[1], p[2]), chromaQ = std::hypot(stretch * q[1], q[2]);
	const double hueP = std::atan2(p[2], stretch * p[1]);
	const double turn = std::remainder(std::atan2(q[2], stretch * q[1]) - hueP, 360 * kDegree);

	const double chroma = (chromaP + chromaQ) / 2;
	const double hue = std::fmod(hueP + turn / 2 + 720 * kDegree, 360 * kDegree);
	const double offMiddle = std::pow((p[0] + q[0]) / 2 - 50, 2);
	const double byHue = 1 - 0.17 * std::cos(hue - 30 * kDegree) + 0.24 * std::cos(2 * hue) +
			     0.32 * std::cos(3 * hue + 6 * kDegree) - 0.2 * std::cos(4 * hue - 63 * kDegree);

	const double inLightness = (q[0] - p[0]) / (1 + 0.015 * offMiddle / std::sqrt(20 + offMiddle));
	const double inChroma = (chromaQ - chromaP) / (1 + 0.045 * chroma);
	const double inHue = 2 * std::sqrt(chromaP * chromaQ) * std::sin(turn / 2) / (1 + 0.015 * chroma * byHue);
	const double skew =
		-vividness(chroma) * std::sin(60 * kDegree * std::exp(-std::pow((hue / kDegree - 275) / 25, 2)));

	return { inLightness, inChroma + skew * inHue, inHue * std::sqrt(1 - skew * skew) };
}

} /* namespace libcamera::padwalk */
