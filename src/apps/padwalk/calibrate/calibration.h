/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a run of calibration has found so far
 */

#pragma once

#include "outcome.h"

namespace libcamera::padwalk {

enum class CalibrationStep {
	Black,
	Response,
	Shading,
	Colour,
};

/* In that order, which is the one to take them in. */
inline constexpr std::array kStepNames = { "black", "response", "shading", "colour" };

inline const char *stepName(CalibrationStep step)
{
	return kStepNames[static_cast<size_t>(step)];
}

/* Nothing of it is written until the run has ended. */
struct Calibration {
	/* Prints what the step has found, and goes on with its tuning. */
	Status adopt(CalibrationStep step, const Outcome &outcome);

	Tuning tuning;
	/* As PNG, in the order of the steps: their names, with a number after the first light. */
	std::vector<std::pair<std::string, std::string>> pictures;
};

} /* namespace libcamera::padwalk */
