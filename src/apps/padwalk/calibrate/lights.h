/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a tuning has for each kind of light
 */

#pragma once

#include <cmath>

#include "padwalk/tuning/tuning.h"

#include "zones.h"

namespace libcamera::padwalk {

/* In mireds. Lights that are closer count as one. */
inline constexpr double kSameLight = 12.0;

/* By the \a curve, or else by a typical sensor's. */
unsigned int kelvinOf(const AwbTuning &curve, const White &white);

inline bool isSameLight(unsigned int first, unsigned int second)
{
	return std::abs(1e6 / first - 1e6 / second) < kSameLight;
}

inline std::string lightCount(size_t count)
{
	return concat(count, count == 1 ? " light" : " lights");
}

template<typename T>
void dropLight(ByTemperature<T> &entries, unsigned int kelvin)
{
	std::erase_if(entries, [kelvin](const auto &entry) { return isSameLight(entry.first, kelvin); });
}

/* The \a measured whites, and beyond them the course of a typical sensor's. */
ByTemperature<White> extendedCurve(const ByTemperature<White> &measured);

/* The gains that undo all shading at a \a place of the active area. */
Rgb shadingAt(const LensShadingTuning &tuning, unsigned int kelvin, const std::array<double, 2> &place);

/* Gives each table whose white is known the temperature which that has on the \a curve. */
void placeOnCurve(LensShadingTuning &tuning, const AwbTuning &curve);

} /* namespace libcamera::padwalk */
