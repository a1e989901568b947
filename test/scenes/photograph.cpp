/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Measurements of a picture that a camera has taken, without any code of the product
 */

#include "photograph.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace libcamera::padwalk::scenes {

namespace {

constexpr double kDegree = std::numbers::pi / 180;

double luminanceOf(const Colour &codes)
{
	const auto [r, g, b] = decoded(codes);
	return 0.2126 * r + 0.7152 * g + 0.0722 * b;
}

Colour toLab(const Colour &codes)
{
	const auto [r, g, b] = decoded(codes);
	const auto root = [](double t) { return t > 216.0 / 24389 ? std::cbrt(t) : (24389.0 / 27 * t + 16) / 116; };

	const double x = root((0.4124 * r + 0.3576 * g + 0.1805 * b) / 0.9505);
	const double y = root(luminanceOf(codes));
	const double z = root((0.0193 * r + 0.1192 * g + 0.9505 * b) / 1.089);
	return { 116 * y - 16, 500 * (x - y), 200 * (y - z) };
}

} /* namespace */

double ciede2000(const Colour &first, const Colour &second)
{
	const auto vivid = [](double chroma) {
		return std::sqrt(std::pow(chroma, 7) / (std::pow(chroma, 7) + std::pow(25, 7)));
	};
	const double stretch = 1.5 - vivid((std::hypot(first[1], first[2]) + std::hypot(second[1], second[2])) / 2) / 2;

	const double chroma1 = std::hypot(stretch * first[1], first[2]);
	const double chroma2 = std::hypot(stretch * second[1], second[2]);
	const double hue1 = std::atan2(first[2], stretch * first[1]);
	const double turn = std::remainder(std::atan2(second[2], stretch * second[1]) - hue1, 360 * kDegree);

	const double chroma = (chroma1 + chroma2) / 2;
	const double hue = std::fmod(hue1 + turn / 2 + 720 * kDegree, 360 * kDegree);
	const double offMiddle = std::pow((first[0] + second[0]) / 2 - 50, 2);
	const double byHue = 1 - 0.17 * std::cos(hue - 30 * kDegree) + 0.24 * std::cos(2 * hue) +
			     0.32 * std::cos(3 * hue + 6 * kDegree) - 0.2 * std::cos(4 * hue - 63 * kDegree);

	const double l = (second[0] - first[0]) / (1 + 0.015 * offMiddle / std::sqrt(20 + offMiddle));
	const double c = (chroma2 - chroma1) / (1 + 0.045 * chroma);
	const double h = 2 * std::sqrt(chroma1 * chroma2) * std::sin(turn / 2) / (1 + 0.015 * chroma * byHue);
	const double rotation =
		-2 * vivid(chroma) * std::sin(60 * kDegree * std::exp(-std::pow((hue / kDegree - 275) / 25, 2)));

	return std::sqrt(l * l + c * c + h * h + rotation * c * h);
}

Colour Photograph::mean(double left, double top, double right, double bottom) const
{
	Colour sum = {};
	double count = 0;

	for (long y = std::lround(top * height); y < std::lround(bottom * height); y++) {
		for (long x = std::lround(left * width); x < std::lround(right * width); x++, count++) {
			for (size_t c = 0; c < sum.size(); c++)
				sum[c] += bytes.at(3 * (y * width + x) + c);
		}
	}

	return { sum[0] / count, sum[1] / count, sum[2] / count };
}

Colour Photograph::codesAt(double x, double y) const
{
	return mean(x - 0.03, y - 0.04, x + 0.03, y + 0.04);
}

double Photograph::luminanceAt(double x, double y) const
{
	return luminanceOf(codesAt(x, y));
}

double Photograph::tintAt(double x, double y) const
{
	const auto [r, g, b] = decoded(codesAt(x, y));
	return std::max(std::abs(r / g - 1), std::abs(b / g - 1));
}

double Photograph::chartError() const
{
	double sum = 0.0;
	for (const ChartPatch &patch : chartPatches())
		sum += ciede2000(toLab(codesAt(patch.x, patch.y)), toLab(patch.codes));

	return sum / chartPatches().size();
}

double Photograph::cornerError() const
{
	/* The chart's grey shows between its patches. */
	const double centre = luminanceOf(mean(0.496, 0.4, 0.504, 0.6));
	double largest = 0.0;

	for (double x : { 0.035, 0.965 }) {
		for (double y : { 0.045, 0.955 })
			largest = std::max(largest, std::abs(luminanceAt(x, y) / centre - 1));
	}

	return largest;
}

std::vector<double> Photograph::rowLevels(unsigned int groups) const
{
	std::vector<double> levels;
	for (unsigned int i = 0; i < groups; i++)
		levels.push_back(luminanceOf(mean(0.25, 1.0 * i / groups, 0.75, (i + 1.0) / groups)));

	return levels;
}

void Photograph::forMiddleHalf(const std::function<void(const uint8_t *)> &visit) const
{
	for (unsigned int y = height / 4; y < height * 3 / 4; y++) {
		for (unsigned int x = width / 4; x < width * 3 / 4; x++)
			visit(&bytes[3 * (y * width + x)]);
	}
}

double Photograph::sharpness() const
{
	double sum = 0.0;
	forMiddleHalf([&](const uint8_t *pixel) {
		const int across = pixel[7] - pixel[1];
		const int down = pixel[6 * width + 1] - pixel[1];
		sum += across * across + down * down;
	});

	return std::sqrt(sum * 2 / width / height);
}

double Photograph::colourNoise() const
{
	const auto [r, g, b] = mean(0.25, 0.25, 0.75, 0.75);
	const double red = r - g;
	const double blue = b - g;

	double sum = 0.0;
	forMiddleHalf([&](const uint8_t *pixel) {
		sum += std::pow(pixel[0] - pixel[1] - red, 2) + std::pow(pixel[2] - pixel[1] - blue, 2);
	});
	return std::sqrt(sum * 2 / width / height);
}

} /* namespace libcamera::padwalk::scenes */
