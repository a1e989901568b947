/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The ACTIVE routes of a media device
 */

#include "padwalk/kernel/routing_tables.h"

#include <algorithm>

namespace libcamera::padwalk {

Result<RoutingTables> readRoutingTables(Handles &handles, const std::vector<unsigned int> &links)
{
	const Topology &topology = handles.topology();

	/* Only an entity with a sink pad can have routes. */
	const auto hasRouting = [&](unsigned int index) {
		const Entity &entity = topology.entities[index];
		if (entity.kind != EntityKind::Subdev || std::ranges::all_of(entity.pads, &Pad::isSource))
			return false;

		const Result<Subdev *> subdev = handles.subdev(index);
		return subdev && (*subdev)->hasRouting();
	};

	RoutingTables tables;
	if (std::ranges::none_of(links,
				 [&](unsigned int link) { return hasRouting(topology.links[link].sink.entity); }))
		return tables;

	for (unsigned int entity = 0; entity < topology.entities.size(); entity++) {
		if (!hasRouting(entity))
			continue;

		Result<RoutingTable> table = (*handles.subdev(entity))->routes(Which::Active);
		if (!table)
			return table.error();
		tables[entity] = std::move(*table);
	}

	return tables;
}

} /* namespace libcamera::padwalk */
