/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the ISP takes and gives, for those who plan without it
 */

#pragma once

#include <vector>

#include <libcamera/color_space.h>
#include <libcamera/geometry.h>
#include <libcamera/pixel_format.h>

namespace libcamera::padwalk {

inline constexpr Size kSmallestMosaic = { 2, 2 };

/* Mono formats are among them. */
std::vector<PixelFormat> debayerInputs();
bool canDebayer(const PixelFormat &raw, const Size &size);
/* Whether a picture that other hardware has made can be measured, and corrected in place. */
bool canCorrect(const PixelFormat &picture, const Size &size);

ColorSpace debayeredColorSpace();

} /* namespace libcamera::padwalk */
