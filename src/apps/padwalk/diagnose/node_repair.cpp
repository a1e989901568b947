/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Fits a video node's format to what reaches it
 */

#include <libcamera/base/utils.h>

#include "apps/padwalk/diagnose/flow_repair.h"
#include "apps/padwalk/diagnose/node_check.h"
#include "apps/padwalk/dump/notation.h"

namespace libcamera::padwalk {

namespace {

/* A dump does not tell which layout of a \a code the node has, so this tries each. Empty if none is known. */
std::string tryLayouts(const ShellCommands &shell, unsigned int node, uint32_t code, const NodeFormat &format = {})
{
	return shell.firstNodeFormat(node, format, likelyFourccs(code));
}

/* A dump does not show the node, which fitted the old format if it fitted any. */
void presumeNode(FlowRepair &pass, const Flow &flow, const BusFormat &input)
{
	const BusFormat *was = pass.before.format(pass.sourceOf(flow));
	const auto complaint = std::ranges::find(pass.state.complaints, flow.link, &Complaint::link);
	if (complaint != pass.state.complaints.end()) {
		pass.add(flow,
			 { { { "format", pass.state.foreignCodes.text(input), "unknown" },
			     concat("the format of the video node does not fit ", pass.state.foreignCodes.text(input),
				    ", as the kernel says: ", complaint->text) } });
		was = nullptr;
	}

	if (was && was->size == input.size && was->code == input.code)
		return;

	const unsigned int node = pass.sinkOf(flow).pad.entity;
	if (const std::string tries = was && was->code == input.code ? "" : tryLayouts(pass.shell, node, input.code);
	    !tries.empty())
		pass.command(tries, true);
	pass.command(pass.shell.nodeFormat(node, { 0, input.size }));
}

/* Some nodes convert, and a dump does not tell which. */
void doubtNode(FlowRepair &pass, const Flow &flow, const BusFormat &input, const NodeFormat &format)
{
	Note note = { concat("cannot tell from a dump whether the video node makes ", fourccName(format.fourcc), " of ",
			     pass.state.foreignCodes.name(input.code)) };
	if (const std::string tries = tryLayouts(pass.shell, pass.sinkOf(flow).pad.entity, input.code);
	    !tries.empty()) {
		note.message += "; if not, this sets it";
		note.commands = { tries };
	}

	pass.repair.verdict.notes.push_back(std::move(note));
	pass.repair.verdict.undecided = true;
}

} /* namespace */

void repairNode(FlowRepair &pass, const Flow &flow)
{
	const unsigned int node = pass.sinkOf(flow).pad.entity;
	const BusFormat *input = pass.state.format(pass.sourceOf(flow));
	const auto format = pass.state.nodes.find(node);
	pass.uncertain = pass.uncertainSources.contains(pass.sourceOf(flow));

	if (!input || format == pass.state.nodes.end()) {
		pass.leaveUnchecked(flow.link);
		if (input && !input->size.isNull() && pass.state.fromDump)
			presumeNode(pass, flow, *input);
		return;
	}

	const Evidence &evidence = *pass.repair.original;
	std::vector<Mismatch> found = pass.objections(flow, *input);
	if (found.empty() && pass.state.fromDump && !storesAsItIs(input->code, format->second.fourcc))
		doubtNode(pass, flow, *input, format->second);
	if (found.empty() || input->size.isNull())
		return;

	const NodeFormat repaired = nodeFormatFor(evidence, flow.link, *input, format->second);
	const auto isTolerated = [&](const Mismatch &mismatch) {
		return !isValidated(evidence, mismatch, *input, format->second);
	};

	/* Even a driver that starts would store a picture wrongly that has just changed. */
	const BusFormat *was = pass.before.format(pass.sourceOf(flow));
	if (std::ranges::all_of(found, isTolerated) && was && was->code == input->code && was->size == input->size) {
		const auto message = [](const Fault &fault) { return fault.message; };
		pass.repair.verdict.notes.push_back(
			{ utils::join(pass.faultsOf(flow, found), "; ", message) +
				  "; the driver starts all the same, but the picture may be wrong",
			  { pass.shell.nodeFormat(node, repaired) } });
		return;
	}

	pass.add(flow, pass.faultsOf(flow, found));
	pass.considerBranch(flow, !evidence.nodeConfigs(node, input->code).empty());

	const bool guesses = pass.state.fromDump && repaired.fourcc != format->second.fourcc;
	const std::string tries = guesses ? tryLayouts(pass.shell, node, input->code, repaired) : "";
	pass.command(tries.empty() ? pass.shell.nodeFormat(node, repaired) : tries);
	if (const auto colours = std::ranges::find(found, "colorspace", &Mismatch::attribute); colours != found.end())
		pass.command(pass.shell.v4l2Ctl(node, "-v " + shellWord("colorspace=" + colours->sourceValue)));
	pass.repair.draft.set(&DeviceState::nodes, node, repaired);
}

} /* namespace libcamera::padwalk */
