/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How a sensor answers to its exposure and gain
 */

#pragma once

#include "bench.h"
#include "outcome.h"

namespace libcamera::padwalk {

/* The gain law, the delays, and how noise grows with light. */
Result<Outcome> calibrateResponse(const Tuning &before, Bench &bench);

} /* namespace libcamera::padwalk */
