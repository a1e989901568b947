/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Whether a device that was read from a file could have been explored
 */

#pragma once

#include <string>

#include "apps/padwalk/report/inventory.h"

namespace libcamera::padwalk {

/* ".cameras[0].chains[3]" for a part that other code could not rely on, or empty. */
std::string inconsistentPart(const Device &device);

} /* namespace libcamera::padwalk */
