/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the repairs of formats share, at subdevs and at video nodes
 */

#pragma once

#include <algorithm>

#include "apps/padwalk/diagnose/repair.h"

namespace libcamera::padwalk {

/* One stream on one link. */
struct Flow {
	unsigned int link;
	unsigned int stream;

	bool operator==(const Flow &) const = default;
};

/* One pass down the pipeline. It records the faults of flows, and their commands. */
struct FlowRepair {
	explicit FlowRepair(Repair &whole)
		: repair(whole), topology(whole.topology), state(whole.state), before(whole.original->state),
		  shell(whole.shell())
	{
	}

	StreamRef sourceOf(const Flow &flow) const { return { topology.links[flow.link].source, flow.stream }; }
	StreamRef sinkOf(const Flow &flow) const { return { topology.links[flow.link].sink, flow.stream }; }
	bool isOnPath(const Flow &flow) const { return std::ranges::count(repair.verdict.path.links, flow.link); }

	/* Those of the flow's sink to a \a format. */
	std::vector<Mismatch> objections(const Flow &flow, const BusFormat &format) const;
	std::vector<Fault> faultsOf(const Flow &flow, const std::vector<Mismatch> &found) const;

	void add(const Flow &flow, std::vector<Fault> faults);
	void command(std::string text, bool mayFail = false);
	void leaveUnchecked(unsigned int link);
	/* For a \a flow whose ends disagree. A side branch may also go, unless it carries another camera's stream. */
	void considerBranch(const Flow &flow, bool isExplored);

	Repair &repair;
	const Topology &topology;
	const DeviceState &state;
	const DeviceState &before;
	const ShellCommands &shell;

	std::optional<unsigned int> unusableBranch;

	/* In a dump, pads that were never set and all that follows from them. */
	std::set<StreamRef> uncertainSources;
	bool uncertain = false;
	Note unset;
};

/* For a \a flow into a video node, once all that feeds it has been repaired. */
void repairNode(FlowRepair &pass, const Flow &flow);

} /* namespace libcamera::padwalk */
