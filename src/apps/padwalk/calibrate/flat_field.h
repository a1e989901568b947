/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Lens shading, from frames of an even surface
 */

#pragma once

#include "outcome.h"
#include "zones.h"

namespace libcamera::padwalk {

/* The \a frames are of one light, which is added to those that were measured before. */
Result<Outcome> calibrateShading(const Tuning &before, const std::vector<RawFile> &frames, const Rgb &black);

} /* namespace libcamera::padwalk */
