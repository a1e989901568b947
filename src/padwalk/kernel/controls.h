/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * V4L2 controls of a subdev or a video node
 */

#pragma once

#include <map>
#include <stdint.h>
#include <string>

#include "padwalk/compat/span.h"
#include "padwalk/kernel/kernel.h"

namespace libcamera::padwalk {

/* An integer, boolean or menu control. */
struct DeviceControl {
	int64_t minimum = 0;
	int64_t maximum = 0;
	int64_t step = 1;
	int64_t defaultValue = 0;
	int64_t value = 0;
	/* V4L2_CTRL_FLAG_* */
	uint32_t flags = 0;
	bool is64Bit = false;
	std::map<int64_t, std::string> menu;

	bool writable() const;
};

/* By V4L2_CID_*. */
using DeviceControls = std::map<uint32_t, DeviceControl>;

/* The controls that padwalk has a use for, with their present values. */
Result<DeviceControls> readControls(DeviceFile &file);
/* The same for a video node, with a webcam's own. One whose query fails is left out, as firmware is often faulty. */
Result<DeviceControls> readNodeControls(DeviceFile &file);
/* V4L2_CID_HFLIP and V4L2_CID_VFLIP alone. */
Result<DeviceControls> readFlips(DeviceFile &file);
/* The pixel rate and the blanking alone. */
Result<DeviceControls> readTiming(DeviceFile &file);

/* Returns the value that the driver chose. */
Result<int32_t> setControl(DeviceFile &file, uint32_t id, int32_t value);
Result<int32_t> getControl(DeviceFile &file, uint32_t id);

/*
 * Gives their defaults to those of the \a controls, as they were read, that have one of the \a ids.
 * Returns whether it changed any, which may have changed the ranges of others.
 */
Result<bool> resetControls(DeviceFile &file, const DeviceControls &controls, Span<const uint32_t> ids);

} /* namespace libcamera::padwalk */
