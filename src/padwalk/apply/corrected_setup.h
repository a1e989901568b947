/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Applies a plan, and plans again if the ACTIVE mode is not what was presumed
 */

#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "padwalk/apply/apply.h"
#include "padwalk/plan/free_path.h"

namespace libcamera::padwalk {

/* The ACTIVE crop of a sensor, in its active area; unset if the driver does not tell. */
std::optional<Rectangle> sensorCrop(Handles &handles, const Capabilities &capabilities);

/*
 * Drivers show a mode's timing, and some its crop or what the flips do to the Bayer order,
 * only once these are ACTIVE. This corrects the planner by them until its choice stands.
 */
struct CorrectedSetup {
	using Plans = std::function<Result<PlannedSetup>()>;
	using Then = std::function<Status(Handles &handles, const std::vector<NodeFormat> &formats)>;

	/* \a plans goes by the members as they then are. On failure, also of \a then, the device is left as it was. */
	Result<std::unique_ptr<Handles>> apply(const Plans &plans, const Then &then);

	Kernel &kernel;
	MediaNode &media;
	Topology &topology;

	/* Both are corrected, whatever the result. */
	std::shared_ptr<const Planner> planner;
	Requirements requirements;
	/* If it is set, the rates of all modes that cover it are measured too. */
	std::optional<Size> smallestMode;

	/* The last that was tried. */
	std::optional<PlannedSetup> planned;

private:
	Result<bool> correct(Handles &handles);
	void adopt(Capabilities corrected);
};

} /* namespace libcamera::padwalk */
