/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The frames that each step needs, from a camera
 */

#pragma once

#include "bench.h"
#include "outcome.h"

namespace libcamera::padwalk {

/* Each sets its own exposure. */
Result<Outcome> calibrateBlack(const Tuning &before, Bench &bench);
Result<Outcome> calibrateShading(const Tuning &before, Bench &bench);
Result<Outcome> calibrateColour(const Tuning &before, Bench &bench, std::optional<unsigned int> kelvin);

} /* namespace libcamera::padwalk */
