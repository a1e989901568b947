/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The links and pads of each entity, without a search of the whole graph
 */

#pragma once

#include <vector>

#include "padwalk/graph/topology.h"

namespace libcamera::padwalk {

/* Lists the links of each entity. Every list is in rising order. Enabling or disabling a link changes none. */
class LinkIndex
{
public:
	using Indices = std::vector<unsigned int>;

	explicit LinkIndex(const Topology &topology);

	const Indices &linksInto(unsigned int entity) const { return entities_[entity].incoming; }
	const Indices &linksFrom(unsigned int entity) const { return entities_[entity].outgoing; }
	const Indices &linksAt(const PadRef &pad) const { return entities_[pad.entity].linksByPad[pad.index]; }

	const Indices &sinkPads(unsigned int entity) const { return entities_[entity].sinkPads; }
	const Indices &sourcePads(unsigned int entity) const { return entities_[entity].sourcePads; }

private:
	struct Lists {
		Indices incoming;
		Indices outgoing;
		std::vector<Indices> linksByPad;
		Indices sinkPads;
		Indices sourcePads;
	};

	std::vector<Lists> entities_;
};

} /* namespace libcamera::padwalk */
