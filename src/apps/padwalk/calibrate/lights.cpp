/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a tuning has for each kind of light
 */

#include "lights.h"

#include <cmath>

#include "padwalk/ipa/interface.h"

#include "algorithms/white_curve.h"

namespace libcamera::padwalk {

unsigned int kelvinOf(const AwbTuning &curve, const White &white)
{
	const double mired = WhiteCurve(curve).nearest({ std::log(white[0]), std::log(white[1]) }).mired;
	return 10 * std::lround(1e5 / mired);
}

ByTemperature<White> extendedCurve(const ByTemperature<White> &measured)
{
	constexpr unsigned int kBends[] = { kWarmestWhite, 2800, 5000, kCoolestWhite };

	const WhiteCurve typical;
	ByTemperature<White> curve = measured;

	for (const unsigned int kelvin : kBends) {
		const auto &[end, white] = kelvin < measured.begin()->first ? *measured.begin() : *measured.rbegin();
		if ((kelvin >= measured.begin()->first && kelvin <= end) || isSameLight(kelvin, end))
			continue;

		const Chroma from = typical.at(1e6 / end), to = typical.at(1e6 / kelvin);
		curve[kelvin] = { white[0] * std::exp(to.red - from.red), white[1] * std::exp(to.blue - from.blue) };
	}
	return curve;
}

Rgb shadingAt(const LensShadingTuning &tuning, unsigned int kelvin, const std::array<double, 2> &place)
{
	const auto [x, y] = place;
	Rgb gains;
	gains.fill(tuning.vignetting ? tuning.vignetting->at(x, y) : 1.0);

	for (size_t c = 0; c < gains.size(); c++) {
		const ByTemperature<ShadingTable> &tables = tuning.tables[c];
		if (tables.empty())
			continue;

		const auto cooler = tables.lower_bound(std::min(kelvin, tables.rbegin()->first));
		const auto warmer = cooler == tables.begin() || cooler->first <= kelvin ? cooler : std::prev(cooler);
		const double share =
			cooler == warmer ? 0.0 : (1.0 * kelvin - warmer->first) / (cooler->first - warmer->first);
		gains[c] *= std::lerp(warmer->second.at(x, y), cooler->second.at(x, y), share);
	}
	return gains;
}

void placeOnCurve(LensShadingTuning &tuning, const AwbTuning &curve)
{
	LensShadingTuning moved = tuning;
	moved.tables = {};
	moved.whites = {};

	for (size_t c = 0; c < tuning.tables.size(); c++) {
		for (const auto &[kelvin, table] : tuning.tables[c]) {
			const auto white = tuning.whites.find(kelvin);
			unsigned int now = white == tuning.whites.end() ? kelvin : kelvinOf(curve, white->second);

			/* Two lights may lie beyond one end of the curve. */
			while (!moved.tables[c].try_emplace(now, table).second)
				now++;
			if (white != tuning.whites.end())
				moved.whites[now] = white->second;
		}
	}
	tuning = std::move(moved);
}

} /* namespace libcamera::padwalk */
