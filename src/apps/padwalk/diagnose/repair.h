/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A device as it will be once the commands so far have run
 */

#pragma once

#include <set>

#include "apps/padwalk/diagnose/draft.h"
#include "apps/padwalk/diagnose/verdict.h"

namespace libcamera::padwalk {

/* What has been found on one path, and done to it. */
struct Progress {
	Verdict verdict;
	/* Subdevs that lose their formats, to new routes or to another input. */
	std::set<unsigned int> disturbed;
	/* Source pads that were set; media-ctl copies their format to the far end of each link. */
	std::set<StreamRef> written;
	/* Entities whose routes or incoming links were set. */
	std::set<unsigned int> rewired;
};

/*
 * Each step of a check repairs the draft, so that the next sees what lies behind
 * a fault. The end of a repair takes its changes back.
 */
struct Repair : Progress {
	struct Checkpoint {
		Progress progress;
		size_t changes;
	};

	explicit Repair(Draft &device)
		: draft(device), original(&device.original()), topology(device.evidence().topology),
		  state(device.evidence().state), index(*device.evidence().index), start_(device.changes())
	{
	}
	~Repair() { draft.revertTo(start_); }

	const Evidence &evidence() const { return draft.evidence(); }
	const ShellCommands &shell() const { return draft.shell(); }
	const std::string &name(unsigned int entity) const { return topology.entities[entity].name; }

	void add(std::optional<unsigned int> link, Mismatch mismatch, std::string message)
	{
		verdict.findings.push_back({ link, { { std::move(mismatch), std::move(message) } } });
	}

	/* Belongs to the last finding. */
	void run(std::string command) { verdict.findings.back().commands.push_back(std::move(command)); }

	/* Also runs the command. */
	void setLink(unsigned int link, bool enable)
	{
		run(shell().link(link, enable));
		draft.setLink(link, enable);
		rewired.insert(topology.links[link].sink.entity);
	}

	Checkpoint checkpoint() const { return { *this, draft.changes() }; }
	void restore(const Checkpoint &checkpoint)
	{
		static_cast<Progress &>(*this) = checkpoint.progress;
		draft.revertTo(checkpoint.changes);
	}

	Draft &draft;
	const Evidence *original;
	const Topology &topology;
	const DeviceState &state;
	const DeviceIndex &index;

private:
	LIBCAMERA_DISABLE_COPY_AND_MOVE(Repair)

	size_t start_;
};

/* In this order. Each works on Verdict::path. */
void repairLinks(Repair &repair);
void repairRoutes(Repair &repair);
void repairSignal(Repair &repair);
void repairSourceFormat(Repair &repair);
void repairFormats(Repair &repair);

/* The pads that the kernel validates when the path's node starts. */
std::set<PadRef> validatedPads(const Repair &repair);
/* The enabled links into those pads, in rising order. */
std::vector<unsigned int> validatedLinks(const Repair &repair);

} /* namespace libcamera::padwalk */
