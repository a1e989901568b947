/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * V4L2_EVENT_FRAME_SYNC
 */

#pragma once

#include <stdint.h>

#include "padwalk/kernel/kernel.h"

namespace libcamera::padwalk {

struct FrameSync {
	uint32_t sequence;
	/* In nanoseconds of CLOCK_MONOTONIC. */
	uint64_t timestamp;
};

/* False if the driver does not send the event. Switching it off drops those that wait. */
bool setFrameSyncEnabled(DeviceFile &file, bool enable);

/* The oldest that waits. Fails with -ENOENT if there is none. */
Result<FrameSync> takeFrameSync(DeviceFile &file);

} /* namespace libcamera::padwalk */
