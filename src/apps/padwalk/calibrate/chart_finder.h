/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds a chart of 24 patches in a frame
 */

#pragma once

#include "chart_colours.h"
#include "samples.h"

namespace libcamera::padwalk {

struct SeenPatch {
	/* From 0 to 1 across the frame, and down it. */
	std::array<double, 2> centre;
	/* Above black, as shares of the full scale. */
	Rgb level;
	/* The share of its samples that are saturated. */
	double clipped;
};

/* In the order of chartColours(). */
using SeenChart = std::array<SeenPatch, kChartPatches>;

/* It may be turned, mirrored and lean, and must be whole. */
std::optional<SeenChart> findChart(const Samples &frame, const Rgb &black);

} /* namespace libcamera::padwalk */
