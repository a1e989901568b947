/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Formats and sizes, as people type them
 */

#pragma once

#include <optional>
#include <string>
#include <vector>

#include <libcamera/geometry.h>
#include <libcamera/pixel_format.h>

#include "padwalk/base/result.h"
#include "padwalk/base/words.h"

namespace libcamera::padwalk {

struct SizeAndRate {
	Size size;
	std::optional<double> rate;
};

/* All fail with EDOM, and name the candidates for what is ambiguous. */
Result<SizeAndRate> parseSizeAndRate(const std::string &word);
/* "X,Y/WxH", also with the parentheses of media-ctl. */
Result<Rectangle> parseRegion(const std::string &word);
/* Where spellings differ in case alone, a format that is \a offered wins. */
Result<PixelFormat> parseFormat(const std::string &word, const std::vector<PixelFormat> &offered);

/* Empty if FFmpeg has none. */
std::string ffmpegName(const PixelFormat &format);

} /* namespace libcamera::padwalk */
