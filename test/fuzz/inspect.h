/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the tool does with any graph that it has read
 */

#pragma once

#include "padwalk/diagnose/drawing.h"
#include "padwalk/diagnose/start_check.h"

namespace libcamera::padwalk {

inline void inspect(const Topology &topology, const DeviceState &state)
{
	for (const Source &source : findSources(topology).sources) {
		allPaths(topology, source, 64);
		checkStart(topology, state, source.entity);
	}

	toDot({ { &topology } });
}

} /* namespace libcamera::padwalk */
