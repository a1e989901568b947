/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Measures a sensor's gain law
 */

#pragma once

#include "steady_scene.h"

namespace libcamera::padwalk {

struct GainCurve {
	/* As a tuning file has it. */
	std::map<int32_t, double> gains;
	/* Further codes, which were measured afterwards. */
	std::map<int32_t, double> checks;
	std::vector<std::string> findings;
};

/* The sensor must have a gain of more than one code. */
Result<GainCurve> measureGainCurve(const SteadyScene &scene);

} /* namespace libcamera::padwalk */
