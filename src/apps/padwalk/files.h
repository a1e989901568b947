/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reading and writing the files that the user names
 */

#pragma once

#include <string>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

inline constexpr size_t kLargestFile = 256 << 20;

/* The standard input for "-". */
Result<std::string> readFile(const std::string &path);

/* The standard output for "-". A file is replaced whole or not at all. */
Status writeFile(const std::string &path, const std::string &content);

/* A new one, whose name ends in the \a suffix and which only the user can read. Returns its path. */
Result<std::string> writeTemporaryFile(const std::string &suffix, const std::string &content);

/* Those above the file at \a path. */
Status createDirectoriesFor(const std::string &path);

} /* namespace libcamera::padwalk */
