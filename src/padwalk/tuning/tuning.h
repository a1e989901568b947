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
#include "padwalk/tuning/lens_map.h"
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

class TuningNode;

/*
 * Each algorithm has its own part, which reads itself from the root of a \a file of any
 * layout. What the file does not give stays unset, empty or at its default.
 */

struct AfTuning {
	void read(const TuningNode &file);

	std::optional<LensMap> map;
	/* In dioptres: the ends of a scan, and where the lens rests if that finds nothing. */
	double farthest = 0.0;
	double nearest = kNearestFocus;
	double hyperfocal = 1.0;
	/* The frames for which the lens must have stood before a picture tells anything. */
	unsigned int stepFrames = 1;
};

struct AgcTuning {
	void read(const TuningNode &file);

	/* The linear level that automatic exposure aims at. */
	double target = 0.2;
};

struct AwbTuning {
	void read(const TuningNode &file);

	/* The red and the blue of white, over its green. */
	ByTemperature<std::array<double, 2>> whites;
};

struct BlackLevelTuning {
	void read(const TuningNode &file);

	/* On a scale of 16 bits. */
	std::optional<uint16_t> level;
};

struct CcmTuning {
	void read(const TuningNode &file);

	ByTemperature<ColourMatrix> matrices;
};

struct LensShadingTuning {
	void read(const TuningNode &file);

	/* Of red, green and blue. Each is multiplied by the vignetting. */
	std::array<ByTemperature<ShadingTable>, 3> tables;
	std::optional<ShadingTable> vignetting;
	/* The share of the vignetting that is worth its noise in dim light. */
	double vignettingStrength = 1.0;
};

struct LuxTuning {
	void read(const TuningNode &file);

	/* The lux that give a mean level of one in a microsecond at unit gain. That of a small pixel at f/2. */
	double scale = 1e8;
};

struct NoiseTuning {
	void read(const TuningNode &file);

	/* At unit gain and on a scale of 16 bits, noise is the constant plus the slope times the root of the level. */
	double constant = 0.0;
	double slope = 3.5;
};

struct ToneTuning {
	void read(const TuningNode &file);

	/* A file has a power law or a curve, whose points go from 0 to 1. */
	std::optional<float> gamma;
	std::map<double, double> curve;
};

/* A tuning file that has been read whole, and found right. */
struct Tuning {
	/* An empty path gives the defaults. Errors name the file, the line and the key. */
	static Result<Tuning> load(const std::string &path);

	AfTuning af;
	AgcTuning agc;
	AwbTuning awb;
	BlackLevelTuning blackLevel;
	CcmTuning ccm;
	LensShadingTuning lensShading;
	LuxTuning lux;
	NoiseTuning noise;
	ToneTuning tone;
};

} /* namespace libcamera::padwalk */
