/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The controls that a camera lists before it is configured
 */

#pragma once

#include <libcamera/controls.h>

#include "padwalk/plan/planner.h"

namespace libcamera::padwalk {

/*
 * Most clients read the controls only then, so this has every one that some
 * configuration has. The limits are those of the default viewfinder where it has any.
 */
ControlInfoMap::Map cameraControls(const Planner &planner);

/*
 * WirePlumber never links a camera that has no control of a single number.
 * One that would lack it gets a TestPatternMode that is always off. The
 * Android HAL sets FaceDetectMode in every request, whether it is listed or not.
 */
void addCompulsoryControls(ControlInfoMap::Map &map);

} /* namespace libcamera::padwalk */
