/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Decides by how much the exposure should change
 */

#include "exposure_search.h"

#include <algorithm>
#include <cmath>

namespace libcamera::padwalk {

namespace {

/* In stops. The gap between the two keeps noise from starting a search. */
constexpr double kStartError = 0.09;
constexpr double kFinishError = 0.04;

constexpr double kDarkError = 3.0;
constexpr double kDarkMargin = 0.3;

constexpr double kStrongestResponse = 4.0;

} /* namespace */

bool ExposureSearch::accepts(const Metering::Reading &reading) const
{
	return std::abs(reading.error) < (searching_ ? kFinishError : kStartError);
}

std::optional<double> ExposureSearch::next(double exposure, const Metering::Reading &reading)
{
	if (accepts(reading)) {
		finish();
		return std::nullopt;
	}

	const Measurement now = { std::log2(exposure), reading.step, reading.clipped };
	double error = now.error;

	/* Near black the reading is uncertain, and an overshoot shows more than a second step. */
	if (error > kDarkError)
		error -= kDarkMargin;

	const double step = error / response(now);

	searching_ = true;
	previous_ = now;

	return exposure * std::exp2(step);
}

/* The stops of brightness that one stop of exposure is expected to give. */
double ExposureSearch::response(const Measurement &now) const
{
	if (!previous_ || previous_->clipped || now.clipped ||
	    std::abs(now.exposure - previous_->exposure) < kFinishError / kStrongestResponse)
		return 1.0;

	const double seen = (previous_->error - now.error) / (now.exposure - previous_->exposure);

	/* An overshoot: the gain is steeper than its model, or the light flickers. */
	return now.error * previous_->error < 0.0 ? std::clamp(seen, 1.0, kStrongestResponse) : 1.0;
}

void ExposureSearch::finish()
{
	searching_ = false;
	previous_.reset();
}

void ExposureSearch::restart()
{
	searching_ = true;
	previous_.reset();
}

} /* namespace libcamera::padwalk */
