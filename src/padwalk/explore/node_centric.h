/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Explores a camera that is driven through its video node alone
 */

#pragma once

#include "padwalk/explore/capabilities.h"
#include "padwalk/explore/quirks.h"
#include "padwalk/kernel/handles.h"

namespace libcamera::padwalk {

/* Uses the first of Capabilities::paths. */
Status exploreNodeCentric(Handles &handles, const Quirks &quirks, Capabilities &capabilities);

} /* namespace libcamera::padwalk */
