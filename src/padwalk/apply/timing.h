/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Learns the frame rates of a sensor's modes by making them ACTIVE
 */

#pragma once

#include <optional>

#include "padwalk/explore/capabilities.h"
#include "padwalk/kernel/handles.h"
#include "padwalk/plan/setup.h"

namespace libcamera::padwalk {

/*
 * Replaces the estimates for the mode of \a setup, which must be ACTIVE, and for
 * all that cover the \a smallest size, if given. The source is then back in that
 * mode. The result is empty if there was nothing to learn.
 */
Result<std::optional<Capabilities>> withMeasuredRates(Handles &handles, const Capabilities &capabilities,
						      const Setup &setup, const std::optional<Size> &smallest);

} /* namespace libcamera::padwalk */
