/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The character encodings that files come in
 */

#pragma once

#include <string>
#include <string_view>

namespace libcamera::padwalk {

/* Converts UTF-16 and UTF-32, marked or not, and drops a byte-order mark. */
std::string fromWideText(std::string_view bytes);

/* Takes each byte that is no part of a UTF-8 character as Windows-1252. */
std::string repairUtf8(std::string_view bytes);

void appendUtf8(std::string &text, char32_t point);

} /* namespace libcamera::padwalk */
