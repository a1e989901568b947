/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Plans around the paths that other cameras of the device use
 */

#include "padwalk/plan/free_path.h"

#include <algorithm>
#include <errno.h>

#include "padwalk/base/log.h"
#include "padwalk/explore/explore.h"

namespace libcamera::padwalk {

namespace {

/* Fits \a setup in beside the \a others, or says what is in the way. */
Status fitIn(const Topology &topology, Setup &setup, const std::vector<const Setup *> &others)
{
	for (const Setup *other : others) {
		const std::string &user = topology.entities[other->sourcePad.entity].name;
		bool shares = false;

		for (const PadRef &pad : setup.pads) {
			if (!other->pads.contains(pad))
				continue;
			if (!setup.multiplexedPads.contains(pad) || !other->multiplexedPads.contains(pad))
				return failure(-EBUSY, topology.padName(pad), " is in use by the camera '", user, '\'');
			shares = true;
		}

		/* The links of another stream do not compete with ours. */
		setup.sharesPads |= shares;
		if (shares)
			std::erase_if(setup.disableLinks,
				      [&](unsigned int link) { return std::ranges::count(other->links, link); });

		for (unsigned int link : other->links) {
			if (std::ranges::count(setup.disableLinks, link))
				return failure(-EBUSY, "the link ", topology.linkName(link),
					       " is in use by the camera '", user, '\'');
		}
	}

	return {};
}

Result<PlannedSetup> planExactly(const Topology &topology, std::shared_ptr<const Planner> planner,
				 const Requirements &requirements)
{
	Result<Plan> plan = planner->planExactly(requirements, ChoiceLog::Verbose);
	if (!plan)
		return plan.error();

	Setup setup = makeSetup(topology, planner->capabilities(), *plan, requirements.frameRate);
	return PlannedSetup{ std::move(planner), std::move(*plan), std::move(setup) };
}

} /* namespace */

Result<PlannedSetup> planOnFreePath(Kernel &kernel, const Quirks &quirks, const Topology &topology,
				    std::shared_ptr<const Planner> planner, const Requirements &requirements,
				    const std::vector<const Setup *> &others)
{
	const unsigned int source = planner->capabilities().source;
	const Processors processors = planner->processors();
	const std::optional<Rectangle> region = planner->capabilities().region;

	Result<PlannedSetup> planned = planExactly(topology, std::move(planner), requirements);
	const Status direct = planned ? fitIn(topology, planned->setup, others) : Status();
	if (direct.ok())
		return planned;

	LOG(Padwalk, Debug) << direct.error().message << "; exploring the free paths";

	std::set<PadRef> taken;
	for (const Setup *other : others)
		std::ranges::set_difference(other->pads, other->multiplexedPads, std::inserter(taken, taken.end()));

	Result<Capabilities> free =
		exploreSource(kernel, quirks, topology, { source, coveringPaths(topology, source, taken) }, region);
	if (!free)
		return direct.error();

	planned = planExactly(topology,
			      std::make_shared<const Planner>(
				      topology, std::make_shared<const Capabilities>(std::move(*free)), processors),
			      requirements);
	if (!planned || !fitIn(topology, planned->setup, others).ok())
		return direct.error();
	return planned;
}

} /* namespace libcamera::padwalk */
