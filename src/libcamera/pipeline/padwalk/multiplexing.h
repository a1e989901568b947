/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Cameras that share a deserialiser or a receiver
 */

#pragma once

#include "padwalk/plan/free_path.h"

#include "shared_device.h"

namespace libcamera::padwalk {

/*
 * Such subdevs take no route or format while any camera streams, and clients
 * often start one camera before they configure the next. So once \a setup is
 * ACTIVE, the idle cameras that share its pads are set up for the same streams.
 */
void prepareOtherCameras(SharedDevice &device, const Setup &setup, const Requirements &requirements);

/* A plan that keeps the routes and the mode that the camera has now. That mode joins the \a requirements. */
Result<PlannedSetup> planAsPrepared(SharedDevice &device, const Capabilities &capabilities, Requirements &requirements);

/* Those of the configured cameras. */
std::vector<const Setup *> activeSetups(const SharedDevice &device);

/* Whether the camera has a subdev with routes on its way, which it may share with another. */
bool mayBeMultiplexed(const SharedDevice &device, const Capabilities &capabilities);

} /* namespace libcamera::padwalk */
