/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the kernel would say to VIDIOC_STREAMON
 */

#include "apps/padwalk/diagnose/start_check.h"

#include <algorithm>

#include "apps/padwalk/diagnose/nearest_path.h"
#include "apps/padwalk/diagnose/path_notes.h"
#include "apps/padwalk/diagnose/repair.h"

namespace libcamera::padwalk {

namespace {

/* Without subdev nodes, the driver sets the pads itself. */
bool padsAreSetByHand(const Repair &repair)
{
	const Capabilities *caps = repair.original->camera(repair.verdict.source);
	if (caps && caps->kind == SourceKind::NodeCentric)
		return false;

	return std::ranges::any_of(repair.verdict.path.links, [&](unsigned int link) {
		const PadRef &pad = repair.topology.links[link].source;
		return repair.state.firstFormat(pad) || !repair.topology.entities[pad.entity].deviceNode.empty();
	});
}

void repairPath(Repair &repair, unsigned int source, const Path &path)
{
	repair.verdict = { source, path };
	repair.disturbed.clear();
	repair.written.clear();
	repair.rewired.clear();
	if (path.links.empty())
		return;

	repairLinks(repair);
	repairRoutes(repair);
	repairSignal(repair);
	if (padsAreSetByHand(repair)) {
		repairSourceFormat(repair);
		repairFormats(repair);
	}
	addNotes(repair);
}

/* By each entity that they cross. */
using RepairedPaths = std::map<unsigned int, std::vector<std::shared_ptr<const Path>>>;

bool leavesIntact(const Repair &repair, const RepairedPaths &repaired)
{
	const auto isEnabled = [&](unsigned int link) { return repair.topology.links[link].enabled; };
	const auto isIntact = [&](const std::shared_ptr<const Path> &path) {
		return isRouted(repair.evidence(), *path) && std::ranges::all_of(path->links, isEnabled);
	};

	return std::ranges::all_of(repair.rewired, [&](unsigned int entity) {
		return !repaired.contains(entity) || std::ranges::all_of(repaired.at(entity), isIntact);
	});
}

} /* namespace */

std::vector<Verdict> checkStart(const Evidence &evidence, unsigned int source, std::optional<unsigned int> node)
{
	Draft draft(evidence);
	return checkStart(draft, source, node);
}

std::vector<Verdict> checkStart(Draft &draft, unsigned int source, std::optional<unsigned int> node)
{
	const Evidence &evidence = draft.original();
	std::vector<Verdict> verdicts;

	for (const auto &[cost, path] : cheapestPaths(evidence, source, node)) {
		if (cost != PathCost() && !verdicts.empty())
			break;

		if (std::optional<Note> cut = cost.isLinked() ? std::nullopt : noteOnCut(evidence, source))
			return { { .source = source,
				   .path = path,
				   .linked = false,
				   .undecided = true,
				   .notes = { *cut } } };

		Repair repair(draft);
		repairPath(repair, source, path);
		verdicts.push_back(std::move(repair.verdict));
	}

	return verdicts;
}

std::vector<Verdict> checkInTurn(const Evidence &evidence, const std::vector<Verdict> &verdicts)
{
	Draft draft(evidence);
	Repair repair(draft);
	RepairedPaths repaired;
	std::vector<Verdict> results;

	for (const Verdict &verdict : verdicts) {
		/* A camera that is not linked may find another way that is still free. */
		const bool isFree = verdict.linked || repaired.empty();
		const Path path =
			isFree ? verdict.path : nearestPath(repair.evidence(), verdict.source).value_or(verdict.path);

		const size_t changes = draft.changes();
		repairPath(repair, verdict.source, path);

		if (leavesIntact(repair, repaired)) {
			const auto kept = std::make_shared<const Path>(path);
			for (unsigned int entity : path.entities(evidence.topology))
				repaired[entity].push_back(kept);
			results.push_back(repair.verdict);
		} else {
			draft.revertTo(changes);
			results.push_back({ .source = verdict.source,
					    .path = path,
					    .linked = false,
					    .notes = { { "left as it is, since it competes with a camera above; name "
							 "this camera to switch to it" } } });
		}
	}

	return results;
}

} /* namespace libcamera::padwalk */
