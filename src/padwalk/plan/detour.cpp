/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Serving a wish beside the other cameras of a device
 */

#include "padwalk/plan/detour.h"

#include <algorithm>
#include <errno.h>

#include "padwalk/explore/explore.h"

namespace libcamera::padwalk {

namespace {

Status checkFree(const Topology &topology, const Setup &setup, const std::vector<const Setup *> &others)
{
	for (const Setup *other : others) {
		const std::string &user = topology.entities[other->sourcePad.entity].name;

		for (const PadRef &pad : setup.pads) {
			if (other->pads.contains(pad))
				return failure(-EBUSY, topology.padName(pad), " is in use by the camera '", user, '\'');
		}
		for (unsigned int link : other->links) {
			if (std::ranges::count(setup.disableLinks, link))
				return failure(-EBUSY, "the link ", topology.linkName(link),
					       " is in use by the camera '", user, '\'');
		}
	}

	return {};
}

Result<Route> routeFor(const Topology &topology, std::shared_ptr<const Planner> planner, const Wish &wish)
{
	Result<Plan> plan = planner->plan(wish);
	if (!plan)
		return plan.error();

	const auto same = [](const PlannedStream &a, const StreamWish &b) {
		return a.pixelFormat == b.pixelFormat && a.size == b.size;
	};
	if (!std::ranges::equal(plan->streams, wish.streams, same))
		return failure(-EINVAL, '\'', planner->capabilities().model, "' cannot serve these streams");

	Setup setup = makeSetup(topology, planner->capabilities(), *plan, wish.frameRate);
	return Route{ std::move(planner), std::move(*plan), std::move(setup) };
}

} /* namespace */

Result<Route> findFreeRoute(Kernel &kernel, const Quirks &quirks, const Topology &topology,
			    std::shared_ptr<const Planner> planner, const Wish &wish,
			    const std::vector<const Setup *> &others)
{
	const unsigned int source = planner->capabilities().source;
	const Software software = planner->software();

	Result<Route> route = routeFor(topology, std::move(planner), wish);
	const Status direct = route ? checkFree(topology, route->setup, others) : Status();
	if (direct)
		return route;

	std::set<PadRef> taken;
	for (const Setup *other : others)
		taken.insert(other->pads.begin(), other->pads.end());

	Result<Capabilities> free = exploreSource(kernel, quirks, topology,
						  { source, coveringPaths(topology, source, taken) });
	if (!free)
		return direct.error();

	route = routeFor(topology,
			 std::make_shared<const Planner>(topology, std::make_shared<const Capabilities>(std::move(*free)), software),
			 wish);
	if (!route || !checkFree(topology, route->setup, others))
		return direct.error();
	return route;
}

} /* namespace libcamera::padwalk */
