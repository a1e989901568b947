/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The processors that padwalk has
 */

#pragma once

#include "padwalk/plan/processor_info.h"

namespace libcamera::padwalk {

inline constexpr char kYuvProcessor[] = "yuv";
inline constexpr char kRawProcessor[] = "raw";

/* These stand apart from the back ends, so that listing cameras loads none of those. */
Processors knownProcessors();

} /* namespace libcamera::padwalk */
