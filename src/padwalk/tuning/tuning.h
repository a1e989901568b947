/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The calibration of a sensor, from a file of any of the known layouts
 */

#pragma once

#include <array>
#include <map>
#include <optional>
#include <stdint.h>
#include <string>

#include "padwalk/base/result.h"
#include "padwalk/tuning/shading_table.h"

namespace libcamera::padwalk {

inline constexpr float kDefaultGamma = 2.2f;
inline constexpr float kMinGamma = 0.1f;
inline constexpr float kMaxGamma = 10.0f;

/* By rows. */
using ColourMatrix = std::array<float, 9>;

/* In kelvin. */
template<typename T>
using ByTemperature = std::map<unsigned int, T>;

/* What a file does not give is unset or empty. */
struct Tuning {
	/* An empty path gives the defaults. Errors name the file, the line and the key. */
	static Result<Tuning> load(const std::string &path);

	/* On a scale of 16 bits. */
	std::optional<uint16_t> blackLevel;
	/* The linear level that automatic exposure aims at. */
	double exposureTarget = 0.2;

	/* A file has a power law or a curve, whose points go from 0 to 1. */
	std::optional<float> gamma;
	std::map<double, double> toneCurve;

	ByTemperature<ColourMatrix> colourMatrices;
	/* The red and the blue of white, over its green. */
	ByTemperature<std::array<double, 2>> whites;

	/* Of red, green and blue. Each is multiplied by the vignetting. */
	std::array<ByTemperature<ShadingTable>, 3> shading;
	std::optional<ShadingTable> vignetting;
	/* The share of the vignetting that is worth its noise in dim light. */
	double vignettingStrength = 1.0;

	/* At unit gain and on a scale of 16 bits, noise is the constant plus the slope times the root of the level. */
	double noiseConstant = 0.0;
	double noiseSlope = 3.5;
};

} /* namespace libcamera::padwalk */
