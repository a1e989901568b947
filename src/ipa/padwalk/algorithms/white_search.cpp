/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds the colour of the light in a frame
 */

#include "white_search.h"

#include <algorithm>
#include <cmath>

namespace libcamera::padwalk {

namespace {

/* Green clips first, so what is left of a zone with more clipped cells is too red and too blue. */
constexpr double kMostClipped = 0.1;
/* As a share of the frame. Further from the middle, most lenses tint the picture. */
constexpr double kEvenRadius = 0.35;

/* Distances between colours: those that are the same, that are both grey, and that are of one scene. */
constexpr double kSame = 0.07;
constexpr double kGrey = 0.05;
constexpr double kScene = 0.85;
/* How far white tends to be from a calibrated curve, and from the typical one. */
constexpr double kNearCurve = 0.13;
constexpr double kNearTypicalCurve = 0.85;

/* What each consideration counts, where a picture that is all grey has one. */
constexpr double kSceneWorth = 0.85;
constexpr double kGamutWorth = 2.0;
constexpr double kCurveWorth = 0.25;
constexpr double kDaylightWorth = 0.1;
constexpr double kPreviousWorth = 0.04;

/* In mireds. */
constexpr double kDaylight = 190.0;
constexpr double kTungsten = 370.0;

struct Swatch {
	Chroma chroma;
	double level;
	double weight;
};

/* Falls from one, like a Gaussian with longer tails. */
double closeness(const Chroma &a, const Chroma &b, double width)
{
	const double root = 1.0 / (1.0 + a.squareDistance(b) / (4 * width * width));
	return root * root * root * root;
}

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

/* Each colour once, so that a large wall counts for little more than a small one. The weights add up to one. */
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

/* How far a colour would be outside sRGB, from 0 to 1. */
double impossibility(const Chroma &colour, const Chroma &white, const ColourMatrix &matrix)
{
	const double red = std::exp(colour.red - white.red);
	const double blue = std::exp(colour.blue - white.blue);

	Rgb shown;
	for (size_t c = 0; c < shown.size(); c++)
		shown[c] = matrix[3 * c] * red + matrix[3 * c + 1] + matrix[3 * c + 2] * blue;

	const auto [least, most] = std::ranges::minmax(shown);
	return most > 0.0 ? std::clamp(-least / most - 0.02, 0.0, 1.0) : 1.0;
}

double likelihood(const Chroma &white, const std::vector<Swatch> &colours, const WhiteCurve &curve,
		  const ColourMatrix &matrix)
{
	const WhiteCurve::Point foot = curve.nearest(white);
	const double warmth = (foot.mired - kDaylight) / (kTungsten - kDaylight);

	double sum =
		kCurveWorth * closeness(white, foot.chroma, curve.isCalibrated() ? kNearCurve : kNearTypicalCurve) -
		kDaylightWorth * warmth * warmth;

	for (const Swatch &colour : colours)
		sum += colour.weight *
		       (closeness(colour.chroma, white, kGrey) + kSceneWorth * closeness(colour.chroma, white, kScene) -
			kGamutWorth * impossibility(colour.chroma, white, matrix));

	return sum;
}

/* Moves to the middle of the zones that are nearly grey, if there are any. */
Chroma refine(Chroma white, const std::vector<Swatch> &swatches)
{
	for (unsigned int round = 0; round < 2; round++) {
		Chroma mean = white;
		double total = 0.5;

		for (const Swatch &swatch : swatches) {
			const double weight = std::sqrt(swatch.level) * closeness(swatch.chroma, white, kGrey);
			mean = mean.towards(swatch.chroma, weight / (total += weight));
		}

		white = mean;
	}

	return white;
}

} /* namespace */

std::optional<Chroma> findWhite(const Zones &zones, const ZoneTrust &trust, const WhiteCurve &curve,
				const ColourMatrix &matrix, const std::optional<Chroma> &previous)
{
	const std::vector<Swatch> swatches = swatchesOf(zones, trust);
	if (swatches.empty())
		return std::nullopt;

	const std::vector<Swatch> colours = distinctColours(swatches);
	Chroma best;
	double bestScore = -HUGE_VAL;

	const auto consider = [&](const Chroma &white) {
		const double score = likelihood(white, colours, curve, matrix) +
				     (previous ? kPreviousWorth * closeness(white, *previous, kGrey) : 0.0);
		if (score > bestScore) {
			best = white;
			bestScore = score;
		}
	};

	for (const Swatch &colour : colours)
		consider(curve.hold(colour.chroma));
	for (unsigned int mired = 110; mired < 420; mired += 20)
		consider(curve.at(mired));
	if (previous)
		consider(*previous);

	return curve.hold(refine(best, swatches));
}

} /* namespace libcamera::padwalk */
