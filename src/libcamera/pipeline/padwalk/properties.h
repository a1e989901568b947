/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The properties of a camera
 */

#pragma once

#include <libcamera/controls.h>

#include "padwalk/explore/capabilities.h"
#include "padwalk/graph/topology.h"

namespace libcamera::padwalk {

/* The device numbers of all video nodes. */
std::vector<int64_t> videoDevices(const Topology &topology);

ControlList cameraProperties(const Topology &topology, const Capabilities &capabilities, unsigned int quarterTurn = 0);

} /* namespace libcamera::padwalk */
