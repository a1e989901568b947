/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the tool does with any graph that it has read
 */

#pragma once

#include "apps/padwalk/diagnose/drawing.h"
#include "apps/padwalk/diagnose/start_check.h"

namespace libcamera::padwalk {

inline void inspect(const Topology &topology, const DeviceState &state,
		    std::span<const std::shared_ptr<const Capabilities>> cameras = {})
{
	static const Quirks quirks = Quirks::builtIn();
	const Evidence evidence{ topology, state, quirks, cameras };

	for (const Source &source : findSources(pictureGraph(topology, state)).sources) {
		allPaths(topology, source, 64);
		checkInTurn(evidence, checkStart(evidence, source.entity));
	}

	toDot({ { &topology } });
}

} /* namespace libcamera::padwalk */
