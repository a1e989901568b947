/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the repairs of formats share, at subdevs and at video nodes
 */

#include "apps/padwalk/diagnose/flow_repair.h"

#include "apps/padwalk/diagnose/node_check.h"
#include "apps/padwalk/dump/notation.h"

namespace libcamera::padwalk {

void FlowRepair::leaveUnchecked(unsigned int link)
{
	if (!std::ranges::count(repair.verdict.unchecked, link))
		repair.verdict.unchecked.push_back(link);
}

void FlowRepair::command(std::string text, bool mayFail)
{
	if (mayFail)
		text += " || true";

	if (uncertain)
		unset.commands.push_back(std::move(text));
	else if (!repair.verdict.findings.empty())
		repair.run(std::move(text));
}

std::vector<Fault> FlowRepair::faultsOf(const Flow &flow, const std::vector<Mismatch> &found) const
{
	const BusFormat *was = before.format(sourceOf(flow));
	const BusFormat *is = state.format(sourceOf(flow));
	std::vector<Fault> faults;

	for (Mismatch mismatch : found) {
		const std::string &attribute = mismatch.attribute;
		const bool follows = !was || (attribute == "size" && was->size != is->size) ||
				     (attribute == "field" && was->field != is->field) ||
				     ((attribute == "code" || attribute == "format") && was->code != is->code);
		for (std::string *value : { &mismatch.sourceValue, &mismatch.sinkValue }) {
			if (const std::optional<uint32_t> code =
				    attribute == "size" ? std::nullopt : busCodeFromName(*value))
				*value = state.foreignCodes.name(*code);
		}

		faults.push_back({ mismatch,
				   concat("the ", mismatch.attribute, follows ? " then" : "", " differs on the link ",
					  topology.linkName(flow.link), ": ", mismatch.sourceValue, " against ",
					  mismatch.sinkValue, flow.stream ? concat(" in stream ", flow.stream) : "") });
	}

	return faults;
}

void FlowRepair::add(const Flow &flow, std::vector<Fault> faults)
{
	if (!uncertain)
		repair.verdict.findings.push_back({ flow.link, std::move(faults) });
}

void FlowRepair::considerBranch(const Flow &flow, bool isExplored)
{
	const Link &link = topology.links[flow.link];
	const std::vector<unsigned int> entities = repair.verdict.path.entities(topology);
	if (isOnPath(flow) || link.immutable || uncertain || state.routes.contains(link.source.entity) ||
	    !std::ranges::count(entities, link.source.entity) || std::ranges::count(entities, link.sink.entity))
		return;

	if (state.fromDump)
		repair.verdict.notes.push_back(
			{ concat("the kernel also validates the branch to '", repair.name(link.sink.entity),
				 "'; if nothing captures there, this will do instead of its formats"),
			  { shell.link(flow.link, false) } });
	else if (!isExplored && !unusableBranch && repair.original->camera(repair.verdict.source))
		unusableBranch = flow.link;
}

std::vector<Mismatch> FlowRepair::objections(const Flow &flow, const BusFormat &format) const
{
	if (const auto node = state.nodes.find(sinkOf(flow).pad.entity); node != state.nodes.end())
		return nodeMismatches(*repair.original, flow.link, format, node->second);

	const BusFormat *sink = state.format(sinkOf(flow));
	return sink ? mismatches(format, *sink) : std::vector<Mismatch>();
}

} /* namespace libcamera::padwalk */
