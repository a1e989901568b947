/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Devices that a paste shows more than once
 */

#pragma once

#include <string>
#include <vector>

#include "apps/padwalk/dump/listing.h"

namespace libcamera::padwalk {

/* Keeps the last print of each device, unless that only quotes the one before. */
void dropRepeats(std::vector<ListedDevice> &devices, std::vector<std::string> &warnings);

} /* namespace libcamera::padwalk */
