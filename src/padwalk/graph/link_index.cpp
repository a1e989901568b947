/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The links and pads of each entity, without a search of the whole graph
 */

#include "padwalk/graph/link_index.h"

namespace libcamera::padwalk {

LinkIndex::LinkIndex(const Topology &topology)
{
	for (const Entity &entity : topology.entities) {
		Lists &lists = entities_.emplace_back();
		lists.linksByPad.resize(entity.pads.size());
		for (unsigned int pad = 0; pad < entity.pads.size(); pad++)
			(entity.pads[pad].isSource ? lists.sourcePads : lists.sinkPads).push_back(pad);
	}

	for (unsigned int index = 0; index < topology.links.size(); index++) {
		const Link &link = topology.links[index];
		entities_[link.source.entity].outgoing.push_back(index);
		entities_[link.sink.entity].incoming.push_back(index);
		for (const PadRef &pad : { link.source, link.sink })
			entities_[pad.entity].linksByPad[pad.index].push_back(index);
	}
}

} /* namespace libcamera::padwalk */
