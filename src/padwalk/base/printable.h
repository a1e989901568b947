/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Text from drivers and files, made safe to show
 */

#pragma once

#include <string>
#include <string_view>

namespace libcamera::padwalk {

/* Writes control characters and invalid UTF-8 as \xNN. */
std::string printable(std::string_view text);

} /* namespace libcamera::padwalk */
