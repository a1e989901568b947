/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The tuning of black level, exposure, lux, noise and tone, in each layout
 */

#include <algorithm>
#include <cmath>

#include "padwalk/tuning/tuning_node.h"

namespace libcamera::padwalk {

namespace {

void readToneCurve(const TuningNode &node, ToneTuning &tuning)
{
	const std::vector<TuningNode> curve = node.points(2);
	std::map<double, double> &result = tuning.curve;
	result.clear();

	for (size_t i = 0; i < curve.size(); i += 2) {
		const double in = curve[i].number(0, 65536) / UINT16_MAX;
		const double out = curve[i + 1].number(0, 65536) / UINT16_MAX;
		if (i && (in <= result.rbegin()->first || out < result.rbegin()->second))
			curve[i].fail("begins a point that does not rise from the one before");

		result[in] = out;
	}
}

} /* namespace */

void BlackLevelTuning::read(const TuningNode &file)
{
	const auto take = [this](const TuningNode &node) {
		if (node)
			levels.emplace().fill(node.blackLevel());
	};

	if (const TuningNode own = file["blackLevel"]; own.isList()) {
		const std::vector<double> given = own.numbers(0, INT16_MAX, 3);
		std::ranges::transform(given, levels.emplace().begin(),
				       [](double level) { return std::lround(level); });
	} else {
		take(own);
	}

	for (const TuningNode &node : file.algorithms("BlackLevel"))
		take(node["blackLevel"]);
	for (const TuningNode &node : file.algorithms("BlackLevelCorrection"))
		take(node["Gr"]);
	for (const TuningNode &node : file.algorithms("rpi.black_level"))
		take(node[node["black_level_g"] ? "black_level_g" : "black_level"]);
}

void AgcTuning::read(const TuningNode &file)
{
	target = file["exposureTarget"].number(0.02, 0.6, target);
}

void LuxTuning::read(const TuningNode &file)
{
	scale = file["luxScale"].number(1e-6, 1e18, scale);

	for (const TuningNode &node : file.algorithms("rpi.lux")) {
		const auto reference = [&](const char *key, double most) { return node[key].number(0, most, 0); };
		const double found = reference("reference_lux", 1e6) * reference("reference_shutter_speed", 1e8) *
				     reference("reference_gain", 1e4) * 65536 / reference("reference_Y", 1e6);
		if (std::isnormal(found))
			scale = found;
	}
}

void NoiseTuning::read(const TuningNode &file)
{
	if (const TuningNode own = file["noise"]) {
		own.checkKeys({ "constant", "slope" });
		constant = own["constant"].number(-1000, 10000, constant);
		slope = own["slope"].number(0, 100, slope);
	}

	for (const TuningNode &node : file.algorithms("rpi.noise")) {
		constant = node["reference_constant"].number(-1000, 10000);
		slope = node["reference_slope"].number(0, 100);
	}
}

void ToneTuning::read(const TuningNode &file)
{
	const auto takeGamma = [this](const TuningNode &node) {
		if (node)
			gamma = node.number(0.1, kMaxGamma);
	};

	takeGamma(file["gamma"]);
	if (const TuningNode own = file["toneCurve"])
		readToneCurve(own, *this);

	for (const TuningNode &node : file.algorithms("GammaOutCorrection"))
		takeGamma(node["gamma"]);
	for (const TuningNode &node : file.algorithms("rpi.contrast"))
		readToneCurve(node["gamma_curve"], *this);
}

} /* namespace libcamera::padwalk */
