/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colours that white has on a sensor, under the usual kinds of light
 */

#include "white_curve.h"

#include <algorithm>
#include <cmath>

namespace libcamera::padwalk {

namespace {

/* Lamps are not black bodies, and modules differ from the one that was calibrated. */
constexpr double kFarthestFromCurve = 0.17;
/* Sensors differ, but none sees a lamp as a pure colour. */
constexpr double kFarthestFromTypicalCurve = 1.5;

} /* namespace */

WhiteCurve::WhiteCurve(const AwbTuning &tuning) : calibrated_(tuning.whites.size() > 1)
{
	const ByTemperature<std::array<double, 2>> typical = {
		{ 1800, { 1.3, 0.22 } },
		{ 2800, { 0.85, 0.38 } },
		{ 5000, { 0.56, 0.62 } },
		{ 15000, { 0.37, 0.9 } },
	};

	for (const auto &[temperature, white] : calibrated_ ? tuning.whites : typical)
		points_.push_back({ { std::log(white[0]), std::log(white[1]) }, 1e6 / temperature });
}

Chroma WhiteCurve::at(double mired) const
{
	const auto cool = std::find_if(points_.begin() + 1, points_.end() - 1,
				       [=](const Point &point) { return point.mired < mired; });
	const Point &warm = cool[-1];

	return warm.chroma.towards(cool->chroma,
				   std::clamp((warm.mired - mired) / (warm.mired - cool->mired), 0.0, 1.0));
}

WhiteCurve::Point WhiteCurve::nearest(const Chroma &chroma) const
{
	Point best = points_[0];

	for (size_t i = 1; i < points_.size(); i++) {
		const Chroma &a = points_[i - 1].chroma;
		const Chroma &b = points_[i].chroma;
		const double along =
			(chroma.red - a.red) * (b.red - a.red) + (chroma.blue - a.blue) * (b.blue - a.blue);
		const double share = along > 0.0 ? std::min(along / a.squareDistance(b), 1.0) : 0.0;

		if (const Chroma foot = a.towards(b, share);
		    foot.squareDistance(chroma) < best.chroma.squareDistance(chroma))
			best = { foot, std::lerp(points_[i - 1].mired, points_[i].mired, share) };
	}

	return best;
}

Chroma WhiteCurve::hold(const Chroma &chroma) const
{
	const Chroma foot = nearest(chroma).chroma;
	const double distance = std::sqrt(foot.squareDistance(chroma));
	const double farthest = calibrated_ ? kFarthestFromCurve : kFarthestFromTypicalCurve;

	return distance > farthest ? foot.towards(chroma, farthest / distance) : chroma;
}

} /* namespace libcamera::padwalk */
