/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The calibration of a sensor, from a file of any of the known layouts
 */

#pragma once

#include <array>
#include <map>
#include <optional>
#include <set>
#include <stdint.h>
#include <string>
#include <vector>

#include <libcamera/geometry.h>

#include "padwalk/base/result.h"
#include "padwalk/sensor/sensor_facts.h"
#include "padwalk/tuning/lens_map.h"
#include "padwalk/tuning/shading_table.h"

namespace libcamera::padwalk {

/* Of padwalk's own layout. */
inline constexpr unsigned int kTuningVersion = 2;

inline constexpr float kDefaultGamma = 2.2f;
inline constexpr float kMinGamma = 0.1f;
inline constexpr float kMaxGamma = 10.0f;

/* By rows. */
using ColourMatrix = std::array<float, 9>;

/* In kelvin. */
template<typename T>
using ByTemperature = std::map<unsigned int, T>;

/* The red and the blue of white, over its green. */
using White = std::array<double, 2>;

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

	ByTemperature<White> whites;
};

struct BlackLevelTuning {
	void read(const TuningNode &file);

	/* Of red, green and blue, on a scale of 16 bits. */
	std::optional<std::array<uint16_t, 3>> levels;
};

struct CcmTuning {
	void read(const TuningNode &file);

	ByTemperature<ColourMatrix> matrices;
};

struct HotPixelTuning {
	static constexpr size_t kMost = 256;

	void read(const TuningNode &file);

	/* In the active area, without flips. */
	std::vector<Point> places;
};

struct LensShadingTuning {
	void read(const TuningNode &file);

	/* Of red, green and blue. Each is multiplied by the vignetting. */
	std::array<ByTemperature<ShadingTable>, 3> tables;
	std::optional<ShadingTable> vignetting;
	/* The share of the vignetting that is worth its noise in dim light. */
	double vignettingStrength = 1.0;
	/* Of the lights in which the tables were measured, where that is known. */
	ByTemperature<White> whites;
};

struct LuxTuning {
	void read(const TuningNode &file);

	/* The lux that give a mean level of one in a microsecond at unit gain. That of a small pixel at f/2. */
	double scale = 1e8;
};

struct NoiseTuning {
	void read(const TuningNode &file);
	bool operator==(const NoiseTuning &) const = default;

	/* At unit gain and on a scale of 16 bits, noise is the constant plus the slope times the root of the level. */
	double constant = 0.0;
	double slope = 3.5;
};

struct ResponseTuning {
	void read(const TuningNode &file);

	/* The \a usual delays of the model, with those that were measured. */
	SensorDelays appliedTo(const SensorDelays &usual) const;

	/* The analogue gain, by its code. Both rise. */
	std::map<int32_t, double> gains;
	/* In frames: of the exposure, and of the gain. */
	std::optional<std::array<unsigned int, 2>> delays;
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
	HotPixelTuning hotPixels;
	LensShadingTuning lensShading;
	LuxTuning lux;
	NoiseTuning noise;
	ResponseTuning response;
	ToneTuning tone;

	/* The steps of 'padwalk calibrate' that have made it. The rest may be another module's. */
	std::set<std::string> measured;
	/* What the file has, and padwalk does not use. */
	std::vector<std::string> unused;
};

} /* namespace libcamera::padwalk */
