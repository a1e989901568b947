/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A picture of what a step has changed
 */

#pragma once

#include "apps/padwalk/develop/darkroom.h"

#include "outcome.h"

namespace libcamera::padwalk {

/* At most 640 pixels wide. */
Result<Development> developWith(const Tuning &tuning, const RawFile &frame);

/* Its frame with the tuning of \a before at the left, and with its own at the right. */
Result<RgbPicture> comparisonOf(const Tuning &before, const Outcome &outcome);

} /* namespace libcamera::padwalk */
