/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A raw frame that the user names and describes
 */

#pragma once

#include "develop/raw_file.h"

#include "command.h"

namespace libcamera::padwalk {

inline constexpr Parameter kRawFormat{ Parameter::Option, "--format",
				       "The format of a bare frame, such as SRGGB10_CSI2P", "FORMAT" };
inline constexpr Parameter kRawSize{ Parameter::Option, "--size", "The size of a bare frame", "WxH" };
inline constexpr Parameter kRawStride{ Parameter::Option, "--stride", "The bytes from one of its rows to the next",
				       "BYTES" };

Result<Size> sizeIn(const Arguments &arguments, const Parameter &parameter);

/* A DNG, or a bare frame as those three describe it. */
Result<RawFile> readRawFile(const Arguments &arguments, const std::string &path);

} /* namespace libcamera::padwalk */
