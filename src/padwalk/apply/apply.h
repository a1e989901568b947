/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Writes a set-up to the hardware
 */

#pragma once

#include <functional>
#include <vector>

#include "padwalk/apply/snapshot.h"
#include "padwalk/kernel/handles.h"
#include "padwalk/kernel/media_node.h"
#include "padwalk/plan/setup.h"

namespace libcamera::padwalk {

/* Further work on the device, whose failure undoes the setup too. */
using AfterApply = std::function<Status(const std::vector<NodeFormat> &formats)>;

/*
 * Sets links, routes and ACTIVE formats from the source to the nodes, reads them back
 * and checks each link. Returns the formats of Setup::nodes. On failure the
 * device is left as it was. The \a handles are those of \a topology.
 */
Result<std::vector<NodeFormat>> applySetup(MediaNode &media, Topology &topology, Handles &handles, const Setup &setup,
					   const AfterApply &then = {});

/* Its three steps. The first fails if a video node is in use, and the last returns the \a reason. */
Result<Snapshot> snapshotForSetup(MediaNode &media, Topology &topology, Handles &handles, const Setup &setup);
Result<std::vector<NodeFormat>> writeSetup(MediaNode &media, Topology &topology, Handles &handles, const Setup &setup,
					   const Snapshot &before);
Error undoSetup(MediaNode &media, Topology &topology, Handles &handles, const Snapshot &before, const Error &reason);

} /* namespace libcamera::padwalk */
