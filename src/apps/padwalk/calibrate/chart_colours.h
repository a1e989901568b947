/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colours of the usual chart, and how far another is from one of them
 */

#pragma once

#include "zones.h"

namespace libcamera::padwalk {

inline constexpr unsigned int kChartColumns = 6;
inline constexpr unsigned int kChartRows = 4;
inline constexpr unsigned int kChartPatches = kChartColumns * kChartRows;
/* Counted by rows from dark skin. Five greys follow it. */
inline constexpr unsigned int kWhitePatch = 18;

/* In linear sRGB. */
const std::array<Rgb, kChartPatches> &chartColours();

double luminanceOf(const Rgb &colour);

/* Between two colours of linear sRGB: three terms, whose length is the CIEDE2000. */
std::array<double, 3> colourDifference(const Rgb &first, const Rgb &second);

} /* namespace libcamera::padwalk */
