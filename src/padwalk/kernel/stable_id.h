/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A name for the hardware behind a device node, from sysfs
 */

#pragma once

#include <string>

namespace libcamera::padwalk {

/* The \a model tells apart what the firmware does not describe. */
std::string stableId(const std::string &node, const std::string &model);

} /* namespace libcamera::padwalk */
