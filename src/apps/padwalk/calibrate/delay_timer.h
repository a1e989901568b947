/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Measures how many frames a control takes
 */

#pragma once

#include "steady_scene.h"

namespace libcamera::padwalk {

/*
 * Switches between two settings that differ in one control, and compares the frame that changes with the one
 * that the handler has expected by the \a presumed delay. The \a brighter gives at least a quarter more light.
 */
Result<unsigned int> measureDelay(const SteadyScene &scene, const Bench::Setting &dimmer,
				  const Bench::Setting &brighter, unsigned int presumed);

} /* namespace libcamera::padwalk */
