/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A colour matrix and a white, from frames of a chart
 */

#pragma once

#include "chart_finder.h"
#include "outcome.h"

namespace libcamera::padwalk {

/*
 * The \a frames are of one light, which is added to those that were measured before. Without a
 * \a kelvin, the light's is estimated.
 */
Result<Outcome> calibrateColour(const Tuning &before, const std::vector<RawFile> &frames, const Rgb &black,
				std::optional<unsigned int> kelvin);

Error noChart();

} /* namespace libcamera::padwalk */
