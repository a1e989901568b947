/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Black level, noise and hot pixels, from frames without light
 */

#pragma once

#include "outcome.h"
#include "zones.h"

namespace libcamera::padwalk {

/*
 * The \a plain frames were taken at unit gain. Hot pixels show best in the \a amplified ones, which may
 * be the same. The \a presumed black is what applies if the tuning has none.
 */
Result<Outcome> calibrateBlack(const Tuning &before, const std::vector<RawFile> &plain,
			       const std::vector<RawFile> &amplified, const Rgb &presumed);

/* Of each colour, as shares of the full scale. Fails if the frame has a picture in it. */
Result<Rgb> darkLevel(const RawFile &frame);

Error lightLeak(const std::string &evidence);

} /* namespace libcamera::padwalk */
