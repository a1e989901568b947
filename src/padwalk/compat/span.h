/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libcamera's Span, which 0.8 has given up for std::span
 */

#pragma once

#include <libcamera/version.h>

#if LIBCAMERA_VERSION_MAJOR == 0 && LIBCAMERA_VERSION_MINOR < 8

#include <libcamera/base/span.h>

#else

#include <span>

namespace libcamera {

template<typename T, std::size_t Extent = std::dynamic_extent>
using Span = std::span<T, Extent>;

} /* namespace libcamera */

#endif
