/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a step of calibration has found
 */

#pragma once

#include <cmath>
#include <errno.h>
#include <iomanip>

#include "apps/padwalk/develop/raw_file.h"
#include "padwalk/tuning/tuning.h"

namespace libcamera::padwalk {

struct Outcome {
	/* The one that the step was given, with what it has found. */
	Tuning tuning;
	std::vector<std::string> findings;

	/* What is measured, with its unit; and how large that is before and after. */
	std::string errorName;
	std::array<double, 2> errors = {};

	/* To be developed with each of the two tunings. */
	RawFile frame;
	/* For a fault that one frame cannot show: factors for those pictures' brightness, from left to right. */
	std::array<std::vector<double>, 2> bands;

	/* How far the frames are from the fit, on any scale. Flicker raises it. */
	double misfit = 0.0;
};

/* For a capture that cannot be used. The \a parts say what to change. */
template<typename... Parts>
Error refusal(const Parts &...parts)
{
	return failure(-ERANGE, parts...);
}

inline std::string decimal(double value, int places)
{
	const double scale = std::pow(10.0, places);
	/* Adding zero drops the sign of a negative zero. */
	return concat(std::fixed, std::setprecision(places), std::round(value * scale) / scale + 0.0);
}

inline std::string percent(double share, int places = 0)
{
	return decimal(100 * share, places) + '%';
}

} /* namespace libcamera::padwalk */
