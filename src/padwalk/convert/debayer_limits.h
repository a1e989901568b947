/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What libcamera's software ISP makes of a raw image, known without creating one
 */

#pragma once

#include <optional>

#include <libcamera/color_space.h>
#include <libcamera/geometry.h>
#include <libcamera/pixel_format.h>

namespace libcamera::padwalk {

/* The largest output, or unset if the CPU debayer cannot take the image. */
std::optional<Size> debayeredSize(const PixelFormat &raw, const Size &size);

ColorSpace debayeredColorSpace();

} /* namespace libcamera::padwalk */
