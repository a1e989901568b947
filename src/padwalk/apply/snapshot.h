/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The ACTIVE state of part of a device, kept to be restored
 */

#pragma once

#include <map>
#include <set>
#include <vector>

#include "padwalk/kernel/controls.h"
#include "padwalk/kernel/handles.h"
#include "padwalk/kernel/media_node.h"
#include "padwalk/kernel/video_signal.h"

namespace libcamera::padwalk {

struct PadState {
	std::optional<BusFormat> format;
	std::optional<Rectangle> crop;
	std::optional<Rectangle> compose;
	std::optional<Interval> interval;
};

/* What a driver does not tell is left out. */
struct Snapshot {
	std::vector<bool> links;
	std::map<StreamRef, PadState> pads;
	std::map<unsigned int, NodeFormat> nodes;
	RoutingTables routes;
	std::map<unsigned int, SignalSetting> signals;
	std::map<unsigned int, DeviceControls> controls;
};

/* Takes the links from the topology of \a handles. Fails on a driver's fault. */
Result<Snapshot> takeSnapshot(Handles &handles, const std::set<unsigned int> &entities);

/* Restores all that it can, and returns the first failure. */
Status restoreSnapshot(MediaNode &media, Topology &topology, Handles &handles, const Snapshot &snapshot);

} /* namespace libcamera::padwalk */
