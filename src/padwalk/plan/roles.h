/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The streams that a client gets unless it asks for others
 */

#pragma once

#include <vector>

#include <libcamera/stream.h>

#include "padwalk/compat/span.h"
#include "padwalk/plan/planner.h"

namespace libcamera::padwalk {

/* One stream per role, in a format of the hardware's own where that will do. */
std::vector<StreamRequirements> defaultStreams(const Planner &planner, Span<const StreamRole> roles);

} /* namespace libcamera::padwalk */
