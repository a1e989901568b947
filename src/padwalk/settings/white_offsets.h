/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Offsets to automatic white balance, for which libcamera has no controls
 */

#pragma once

#include <libcamera/controls.h>

namespace libcamera::padwalk {

/* They go from -1 to 1, and come from saved settings alone. Clients never see them. */

/* Above zero the picture is more magenta, and below it greener. */
inline const Control<float> kTint(0x70000100, "tint", "padwalk", ControlId::Direction::In);
/* Above zero the picture is more amber, and below it bluer. */
inline const Control<float> kWarmth(0x70000101, "warmth", "padwalk", ControlId::Direction::In);

inline ControlInfo whiteOffsetInfo()
{
	return ControlInfo(-1.0f, 1.0f, 0.0f);
}

} /* namespace libcamera::padwalk */
