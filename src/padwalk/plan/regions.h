/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Planners for the parts of the pixel array that a sensor can crop to
 */

#pragma once

#include <memory>
#include <mutex>

#include "padwalk/explore/quirks.h"
#include "padwalk/kernel/kernel.h"
#include "padwalk/plan/planner.h"

namespace libcamera::padwalk {

/* A crop changes what every pad takes, so each is explored anew, with TRY. Any thread may ask. */
class Regions
{
public:
	Regions(Kernel &kernel, Quirks quirks, Topology topology, std::shared_ptr<const Capabilities> whole,
		Processors processors);

	/* Whether it is worth asking. */
	static bool mayCrop(const Capabilities &capabilities);

	/* For just this part of the active area. The error names the nearest that the driver takes. */
	Result<std::shared_ptr<const Planner>> exactly(const Rectangle &region);
	/* For a little more, if need be. */
	Result<std::shared_ptr<const Planner>> around(const Rectangle &region);

private:
	Result<std::shared_ptr<const Planner>> nearest(const Rectangle &region);

	Kernel &kernel_;
	const Quirks quirks_;
	const Topology topology_;
	const std::shared_ptr<const Capabilities> whole_;
	const Processors processors_;

	std::mutex mutex_;
	std::shared_ptr<const Planner> last_;
};

} /* namespace libcamera::padwalk */
