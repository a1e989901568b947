/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What is set up on a device at one moment
 */

#pragma once

#include <map>
#include <vector>

#include "padwalk/base/formats.h"
#include "padwalk/graph/topology.h"

namespace libcamera::padwalk {

struct PadRoute {
	unsigned int sinkPad = 0;
	unsigned int sourcePad = 0;

	bool operator==(const PadRoute &) const = default;
};

/* What a driver or a dump does not tell is left out. */
struct DeviceState {
	/* Of each pad's first stream. A code of zero is one without a name. */
	std::map<PadRef, BusFormat> pads;
	std::map<unsigned int, NodeFormat> nodes;
	/* The fourccs that a node lists for the bus code that feeds it. */
	std::map<unsigned int, std::vector<uint32_t>> fourccsForInput;
	/* The active routes of the subdevs that show a routing table. */
	std::map<unsigned int, std::vector<PadRoute>> routes;
};

} /* namespace libcamera::padwalk */
