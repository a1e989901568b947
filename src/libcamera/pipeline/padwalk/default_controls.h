/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Puts a sensor's controls back to their defaults
 */

#pragma once

#include "padwalk/explore/capabilities.h"
#include "padwalk/kernel/handles.h"

namespace libcamera::padwalk {

/* Defaults follow the mode, so that must be ACTIVE for both. */

/* Also brings the range of the exposure up to date. */
Status resetBlanking(Handles &handles, const Capabilities &capabilities, const PathConfig &pathConfig);

/*
 * After that, every control that clients can set on a sensor and its lens, whichever
 * program has left it. Other sources keep theirs, which are the user's adjustments.
 */
Status resetSensorControls(Handles &handles, const Capabilities &capabilities);

} /* namespace libcamera::padwalk */
