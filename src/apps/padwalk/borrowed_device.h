/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Leaves a device as it was found, also when the user interrupts
 */

#pragma once

#include <errno.h>

#include "padwalk/apply/snapshot.h"

namespace libcamera::padwalk {

/* Closing the media node drops libcamera's lock on it, so for both the camera must be released. */
Result<Snapshot> rememberDevice(Topology topology);
Status restoreDevice(Topology topology, const Snapshot &snapshot);

/* From then on, the signals that would end the program are only noted. */
void catchInterruptions();
bool isInterrupted();

inline Error interruption()
{
	return failure(-EINTR, "interrupted");
}

} /* namespace libcamera::padwalk */
