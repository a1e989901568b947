/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Files that other processes may replace at any time
 */

#pragma once

#include <array>
#include <optional>
#include <string>
#include <sys/types.h>
#include <vector>

#include <libcamera/base/unique_fd.h>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

/* At most the first \a limit bytes. Refuses pipes, devices and directories. Errors start with the \a path. */
Result<std::string> readRegularFile(const std::string &path, size_t limit);

/* In a directory that all may write to, a file counts only if it is the user's own, or that of the \a group. */
UniqueFD openTrustedFile(const std::string &path, int flags, std::optional<gid_t> group = std::nullopt);

/* They change when any of the files does. */
using FileStamps = std::vector<std::array<int64_t, 4>>;

FileStamps stampsOf(const std::vector<std::string> &paths);

} /* namespace libcamera::padwalk */
