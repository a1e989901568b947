/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Makes a processor by its name
 */

#pragma once

#include <libcamera/version.h>

#include "padwalk/processor/processor.h"

namespace libcamera::padwalk {

/* A program may outlive an upgrade, and then find another build's back ends. The first number follows processor.h. */
inline constexpr uint32_t kProcessorVersion =
	1 << 24 | LIBCAMERA_VERSION_MAJOR << 16 | LIBCAMERA_VERSION_MINOR << 8 | LIBCAMERA_VERSION_PATCH;

/* Takes the name of a ProcessorInfo. Null if there is none of that name and \a version; else the caller owns it. */
extern "C" Processor *padwalkCreateProcessor(const char *name, uint32_t version);

} /* namespace libcamera::padwalk */
