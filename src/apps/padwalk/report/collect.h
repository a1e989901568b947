/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads a device's state and enumerations, changing nothing
 */

#pragma once

#include <vector>

#include "apps/padwalk/report/inventory.h"
#include "padwalk/kernel/handles.h"

namespace libcamera::padwalk {

/* How much to read; each level includes those before it. */
enum class Detail {
	Cameras,
	State,
	Enumerations,
};

/* Every media device of \a kernel. Writes nothing to any. */
Inventory takeInventory(Kernel &kernel, const Quirks &quirks, Detail detail);

DeviceState readState(Handles &handles);

/* Every subdev pad and every video node; nodes know no \a which. */
std::vector<Enumeration> enumerateAll(Handles &handles, Which which);

} /* namespace libcamera::padwalk */
