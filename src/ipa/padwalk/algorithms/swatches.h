/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colours in a frame that tell of its light
 */

#pragma once

#include <algorithm>
#include <vector>

#include "white_curve.h"
#include "zones.h"

namespace libcamera::padwalk {

/* Which zones tell of the light. */
struct ZoneTrust {
	double darkest;
	/* Whether colour shading is corrected. If not, the middle counts the most. */
	bool evenColours;
};

struct Swatch {
	Chroma chroma;
	double level;
	double weight;
};

struct Swatches {
	Swatches(const Zones &all, const ZoneTrust &trust);

	/* Empty if the picture is too dark. */
	std::vector<Swatch> zones;
	/* Each colour once, so that a large wall counts for little more than a small one. The weights add up to one. */
	std::vector<Swatch> colours;
};

/* The distance between colours that are both grey. */
inline constexpr double kGrey = 0.05;

/* Falls from one, like a Gaussian with longer tails. */
inline double closeness(const Chroma &a, const Chroma &b, double width)
{
	const double root = 1.0 / (1.0 + a.squareDistance(b) / (4 * width * width));
	return root * root * root * root;
}

/* The weakest of a colour's red, green and blue in sRGB, over the strongest. */
double paleness(const Chroma &colour, const Chroma &white, const ColourMatrix &matrix);

/* How far it would be outside sRGB, from 0 to 1. */
inline double impossibility(const Chroma &colour, const Chroma &white, const ColourMatrix &matrix)
{
	return std::clamp(-paleness(colour, white, matrix) - 0.02, 0.0, 1.0);
}

} /* namespace libcamera::padwalk */
