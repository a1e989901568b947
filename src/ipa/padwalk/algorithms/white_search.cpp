/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds the colour of the light in a frame
 */

#include "white_search.h"

#include <algorithm>
#include <cmath>

namespace libcamera::padwalk {

namespace {

/* The distance between colours of one scene. */
constexpr double kScene = 0.85;
/* How far white tends to be from a calibrated curve, and from the typical one. */
constexpr double kNearCurve = 0.13;
constexpr double kNearTypicalCurve = 0.85;

/* What each consideration counts, where a picture that is all grey has one. */
constexpr double kSceneWorth = 0.85;
constexpr double kGamutWorth = 2.0;
constexpr double kCurveWorth = 0.25;
constexpr double kDaylightWorth = 0.1;
constexpr double kCandleWorth = 0.15;
constexpr double kPreviousWorth = 0.1;

/* In mireds. */
constexpr double kDaylight = 190.0;
constexpr double kTungsten = 370.0;
/* So warm a light is rarer than a yellow wall. */
constexpr double kCandle = 400.0;

double likelihood(const Chroma &white, const std::vector<Swatch> &colours, const WhiteCurve &curve,
		  const ColourMatrix &matrix)
{
	const WhiteCurve::Point foot = curve.nearest(white);
	const double warmth = (foot.mired - kDaylight) / (kTungsten - kDaylight);

	double sum =
		kCurveWorth * closeness(white, foot.chroma, curve.isCalibrated() ? kNearCurve : kNearTypicalCurve) -
		kDaylightWorth * warmth * warmth -
		kCandleWorth * std::clamp((foot.mired - kTungsten) / (kCandle - kTungsten), 0.0, 1.0) *
			curve.isCalibrated();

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

Chroma findWhite(const Swatches &swatches, const WhiteCurve &curve, const ColourMatrix &matrix,
		 const std::optional<Chroma> &previous)
{
	const std::vector<Swatch> &colours = swatches.colours;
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

	return curve.hold(refine(best, swatches.zones));
}

} /* namespace libcamera::padwalk */
