/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Flips and the orientation of the picture
 */

#pragma once

#include <optional>

#include <libcamera/orientation.h>
#include <libcamera/transform.h>

#include "padwalk/kernel/controls.h"

namespace libcamera::padwalk {

/* Unset unless the source can flip both ways. */
std::optional<Transform> presentFlips(const DeviceControls &controls);

/* In degrees: the rotation that the source tells, and the \a turn that the user adds. */
int32_t mountingRotation(const DeviceControls &controls, unsigned int turn = 0);

/* The flips that give \a orientation, which is adjusted if there are none. */
Transform flipsFor(const DeviceControls &controls, Orientation &orientation, unsigned int turn = 0);

} /* namespace libcamera::padwalk */
