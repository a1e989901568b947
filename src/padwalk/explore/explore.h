/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds out what cameras can deliver, changing nothing
 */

#pragma once

#include <memory>
#include <set>
#include <vector>

#include "padwalk/explore/capabilities.h"
#include "padwalk/explore/quirks.h"
#include "padwalk/kernel/kernel.h"

namespace libcamera::padwalk {

struct ExploredDevice {
	Topology topology;
	/* Each has at least one capture format. */
	std::vector<std::shared_ptr<const Capabilities>> cameras;
	std::vector<PassedOver> passedOver;
};

/* Of all sources, unless \a only names some. */
ExploredDevice exploreDevice(Kernel &kernel, const Quirks &quirks, Topology topology,
			     const std::set<unsigned int> &only = {});

/*
 * Fails, with the reason, if nothing reaches memory. With a \a region of the active area, the
 * modes are those that the sensor makes of its nearest crop.
 */
Result<Capabilities> exploreSource(Kernel &kernel, const Quirks &quirks, const Topology &topology, const Source &source,
				   const std::optional<Rectangle> &region = {});

} /* namespace libcamera::padwalk */
