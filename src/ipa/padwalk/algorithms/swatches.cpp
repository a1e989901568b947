/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colours in a frame that tell of its light
 */

#include "swatches.h"

#include <algorithm>
#include <cmath>

namespace libcamera::padwalk {

namespace {

/* Green clips first, so what is left of a zone with more clipped cells is too red and too blue. */
constexpr double kMostClipped = 0.1;
/* As a share of the frame. Further from the middle, most lenses tint the picture. */
constexpr double kEvenRadius = 0.35;

/* The distance between colours that are the same. */
constexpr double kSame = 0.07;

std::vector<Swatch> swatchesOf(const Zones &zones, const ZoneTrust &trust)
{
	std::vector<Swatch> swatches;

	for (unsigned int i = 0; i < kZones; i++) {
		const auto &[share, level] = zones.unclipped[i];
		const double brightest = std::ranges::max(level);
		if (kMostClipped * share <= zones.clipped[i].share || brightest < trust.darkest)
			continue;

		const auto [x, y] = zoneCentre(i);
		const double weight =
			trust.evenColours ? 1.0 : 1 / (1 + std::pow(std::hypot(x - 0.5, y - 0.5) / kEvenRadius, 4));

		const auto logarithm = [&, &of = level](size_t c) { return std::log(std::max(of[c], brightest / 32)); };
		swatches.push_back({ { logarithm(0) - logarithm(1), logarithm(2) - logarithm(1) },
				     weight * std::max(level[1], brightest / 32),
				     1.0 });
	}

	return swatches;
}

std::vector<Swatch> distinctColours(const std::vector<Swatch> &swatches)
{
	std::vector<Swatch> colours;

	for (const Swatch &swatch : swatches) {
		const auto distance = [&](const Swatch &colour) { return colour.chroma.squareDistance(swatch.chroma); };
		const auto same = std::ranges::min_element(colours, {}, distance);

		if (same == colours.end() || distance(*same) > kSame * kSame) {
			colours.push_back(swatch);
		} else {
			same->chroma = same->chroma.towards(swatch.chroma, 1.0 / ++same->weight);
			same->level = std::max(same->level, swatch.level);
		}
	}

	double total = 0.0;
	for (Swatch &colour : colours)
		total += colour.weight = std::cbrt(colour.weight) * std::pow(colour.level, 0.85);
	for (Swatch &colour : colours)
		colour.weight /= total;

	return colours;
}

} /* namespace */

Swatches::Swatches(const Zones &all, const ZoneTrust &trust)
	: zones(swatchesOf(all, trust)), colours(distinctColours(zones))
{
}

double paleness(const Chroma &colour, const Chroma &white, const ColourMatrix &matrix)
{
	const double red = std::exp(colour.red - white.red);
	const double blue = std::exp(colour.blue - white.blue);

	Rgb shown;
	for (size_t c = 0; c < shown.size(); c++)
		shown[c] = matrix[3 * c] * red + matrix[3 * c + 1] + matrix[3 * c + 2] * blue;

	const auto [least, most] = std::ranges::minmax(shown);
	return most > 0.0 ? least / most : -HUGE_VAL;
}

} /* namespace libcamera::padwalk */
