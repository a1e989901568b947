/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads a file without waiting for another process
 */

#pragma once

#include <string>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

/* At most the first \a limit bytes. Refuses pipes, devices and directories. Errors start with the \a path. */
Result<std::string> readRegularFile(const std::string &path, size_t limit);

} /* namespace libcamera::padwalk */
