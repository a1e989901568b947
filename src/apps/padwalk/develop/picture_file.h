/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A developed picture as the content of a file
 */

#pragma once

#include <stdint.h>
#include <string>
#include <vector>

#include <libcamera/geometry.h>
#include <libcamera/orientation.h>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

struct RgbPicture {
	Size size;
	/* Red, green and blue in sRGB, without padding. */
	std::vector<uint8_t> bytes;
};

/* As it was meant to be seen, if it has that \a orientation. */
RgbPicture upright(const RgbPicture &picture, Orientation orientation);

std::string toJpeg(const RgbPicture &picture);
std::string toPpm(const RgbPicture &picture);
Result<std::string> toPng(const RgbPicture &picture);

} /* namespace libcamera::padwalk */
