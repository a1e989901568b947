/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What to know of a path besides its faults
 */

#include "apps/padwalk/diagnose/path_notes.h"

#include <algorithm>

#include "apps/padwalk/diagnose/nearest_path.h"
#include "padwalk/base/sizes.h"

namespace libcamera::padwalk {

namespace {

std::string nodeName(const Topology &topology, unsigned int node)
{
	const Entity &entity = topology.entities[node];
	return concat('\'', entity.name, '\'', entity.deviceNode.empty() ? "" : " (" + entity.deviceNode + ')');
}

bool showsOnlyProcessed(const DeviceState &state, unsigned int entity)
{
	const auto first = state.pads.lower_bound({ { entity } });
	const auto last = state.pads.lower_bound({ { entity + 1 } });
	return first != last &&
	       std::all_of(first, last, [](const auto &entry) { return isProcessed(entry.second.code); });
}

/* Names the nearest path past the entities to \a avoid, if there is one. */
bool offerWayRound(Repair &repair, const std::function<bool(unsigned int)> &avoid, const std::string &reason)
{
	const auto paths = cheapestPaths(*repair.original, repair.verdict.source, {}, avoid);
	if (paths.empty())
		return false;

	const Path &path = paths[0].second;
	Note note{ concat(reason, "; the direct path to ", nodeName(repair.topology, path.node),
			  " avoids it: ", path.toString(repair.topology)) };
	Repair other(repair.draft.spare());
	other.verdict = { repair.verdict.source, path };

	/* The branch that is left would still be validated. */
	const std::vector<unsigned int> &links = repair.verdict.path.links;
	const auto left = std::ranges::find_if(links, [&](unsigned int link) {
		return !std::ranges::count(path.links, link) && other.topology.links[link].enabled &&
		       !other.topology.links[link].immutable;
	});
	if (left != links.end()) {
		other.draft.setLink(*left, false);
		note.commands.push_back(other.shell().link(*left, false));
	}

	for (auto step : { repairLinks, repairRoutes, repairFormats })
		step(other);
	for (const Finding &finding : other.verdict.findings)
		std::ranges::copy(finding.commands, std::back_inserter(note.commands));
	repair.verdict.notes.push_back(std::move(note));
	return true;
}

void noteBayerIntoYuv(Repair &repair)
{
	const Evidence &evidence = *repair.original;
	std::vector<unsigned int> blocks;

	for (unsigned int index : repair.verdict.path.links) {
		const Link &link = repair.topology.links[index];
		const BusFormat *input = repair.state.firstFormat(link.source);
		if (input && busCodeKind(input->code) == FormatKind::Bayer &&
		    showsOnlyProcessed(evidence.state, link.sink.entity))
			blocks.push_back(link.sink.entity);
	}

	/* Every path may have to cross the first ones, which then only have their default formats. */
	std::set<unsigned int> crossed;
	const auto avoid = [&](unsigned int entity) {
		return !crossed.contains(entity) && showsOnlyProcessed(evidence.state, entity);
	};

	for (unsigned int block : blocks) {
		if (offerWayRound(repair, avoid,
				  concat('\'', repair.name(block),
					 "' shows only YUV or RGB, and one cannot tell from a dump whether it takes "
					 "Bayer data")))
			return;
		crossed.insert(block);
	}
}

void noteParameters(Repair &repair)
{
	for (unsigned int entity : repair.verdict.path.entities(repair.topology)) {
		const std::optional<unsigned int> link = neededParameters(*repair.original, entity);
		if (!link)
			continue;

		const std::string reason =
			concat('\'', repair.name(entity), "' gives no frames unless a program queues parameters on ",
			       nodeName(repair.topology, repair.topology.links[*link].source.entity));
		if (!offerWayRound(repair, [&](unsigned int other) { return other == entity; }, reason))
			repair.verdict.notes.push_back({ reason });
	}
}

/* The pads of the path's subdevs, from the source on. */
std::vector<StreamRef> padsAlong(const Repair &repair)
{
	const Topology &topology = repair.topology;
	std::vector<StreamRef> pads;

	for (unsigned int index : repair.verdict.path.links) {
		const Link &link = topology.links[index];
		const unsigned int stream = pads.empty() ? 0
							 : followRoute(repair.state.routes, pads.back().pad,
								       pads.back().stream, link.source.index)
								   .value_or(0);
		pads.insert(pads.end(), { { link.source, stream }, { link.sink, stream } });
	}

	pads.pop_back();
	return pads;
}

/* The kernel does not compare the two sides of a subdev. What it lets pass there is seldom meant. */
void noteLosses(Repair &repair)
{
	const std::vector<StreamRef> pads = padsAlong(repair);
	const DeviceState &state = repair.state;

	for (size_t i = 1; i + 1 < pads.size(); i += 2) {
		const BusFormat *input = state.format(pads[i]);
		const BusFormat *output = state.format(pads[i + 1]);
		if (!input || !output || input->size.isNull() || output->size.isNull() || input->size == output->size)
			continue;

		const auto isCause = [&](const StreamRef &pad) {
			const auto selections = state.selections.find(pad);
			return selections != state.selections.end() && selections->second.crop &&
			       selections->second.crop->size() == output->size;
		};
		const StreamRef &cropped = isCause(pads[i]) ? pads[i] : pads[i + 1];
		const std::string sink = repair.topology.padName(pads[i].pad);

		if (isCause(cropped)) {
			const std::optional<Rectangle> compose = state.selections.contains(pads[i])
									 ? state.selections.at(pads[i]).compose
									 : std::nullopt;
			const Size whole = compose && cropped != pads[i] ? compose->size() : input->size;
			if (area(output->size) * 2 < area(whole))
				repair.verdict.notes.push_back(
					{ concat("the crop on ", repair.topology.padName(cropped.pad), " keeps only ",
						 output->size, " of ", whole) });
		} else if (busCodeKind(output->code) == FormatKind::Bayer && !state.selections.contains(pads[i]) &&
			   !state.selections.contains(pads[i + 1])) {
			repair.verdict.notes.push_back(
				{ concat(sink, " takes in ", state.foreignCodes.text(*input), ", but pad ",
					 pads[i + 1].pad.index, " gives ", *output,
					 "; unless the subdev scales Bayer data, that is a leftover, and this sets it"),
				  { repair.shell().padFormat(pads[i + 1], *input) } });
		}
	}
}

/* Where pads show no format, those on both sides of them still hint at a fault. */
void noteGaps(Repair &repair)
{
	std::optional<StreamRef> known;
	bool inGap = false;

	for (const StreamRef &pad : padsAlong(repair)) {
		const BusFormat *format = repair.state.format(pad);
		if (!format) {
			inGap = true;
			continue;
		}

		const BusFormat *before = known ? repair.state.format(*known) : nullptr;
		if (inGap && before && before->code && !before->size.isNull() &&
		    (before->code != format->code || before->size != format->size)) {
			repair.verdict.notes.push_back(
				{ concat(repair.topology.padName(known->pad), " has ",
					 repair.state.foreignCodes.text(*before), " and ",
					 repair.topology.padName(pad.pad), " has ",
					 repair.state.foreignCodes.text(*format),
					 ". One cannot tell whether the pads between, which show no format, convert; "
					 "if not, this carries it on"),
				  { repair.shell().padFormat(pad, *before) } });
			repair.verdict.undecided = true;
		}

		known = pad;
		inGap = false;
	}
}

void noteDeadLinks(Repair &repair)
{
	for (unsigned int link : repair.verdict.path.links) {
		if (!repair.index.isUnusable(link))
			continue;

		repair.verdict.notes.push_back({ "a quirk says that a sensor's frames do not pass the link " +
						 repair.topology.linkName(link) });
	}
}

void noteNodeFormat(Repair &repair)
{
	if (repair.state.nodes.contains(repair.verdict.path.node))
		return;

	const BusFormat *input = repair.state.format(padsAlong(repair).back());

	repair.verdict.notes.push_back(
		{ concat("cannot tell from a dump whether the format of the video node fits",
			 input && input->code && !input->size.isNull()
				 ? concat(' ', repair.state.foreignCodes.name(input->code), '/', input->size)
				 : "",
			 "; this would tell"),
		  { repair.shell().v4l2Ctl(repair.verdict.path.node, "--get-fmt-video") } });
}

/* The message may be older than the dump. It is left out if a fault that was found explains it. */
void noteComplaints(Repair &repair)
{
	if (repair.state.complaints.empty())
		return;

	const std::vector<unsigned int> links = validatedLinks(repair);
	const std::vector<unsigned int> entities = repair.verdict.path.entities(repair.topology);
	const std::vector<Finding> &findings = repair.verdict.findings;

	for (const Complaint &complaint : repair.state.complaints) {
		const bool isElsewhere =
			complaint.link ? !std::ranges::count(links, *complaint.link)
				       : complaint.pad && !std::ranges::count(entities, complaint.pad->entity);
		if (isElsewhere ||
		    (complaint.link ? std::ranges::count(findings, complaint.link, &Finding::link) : !findings.empty()))
			continue;

		repair.verdict.notes.push_back({ concat(
			"the kernel said '", complaint.text,
			"', and the dump shows no cause. Take both anew, right after the capture has failed") });
		repair.verdict.undecided = true;
	}
}

bool isWebcam(const Topology &topology, const Path &path)
{
	return topology.busInfo.starts_with("usb-") ||
	       (topology.busInfo.empty() && busAddress(topology.entities[path.entities(topology)[0]].name).empty());
}

} /* namespace */

void addNotes(Repair &repair)
{
	noteParameters(repair);
	noteLosses(repair);
	noteGaps(repair);
	noteDeadLinks(repair);
	if (!repair.state.fromDump)
		return;

	noteBayerIntoYuv(repair);
	noteComplaints(repair);

	const std::vector<unsigned int> entities = repair.verdict.path.entities(repair.topology);
	const auto isCutOff = [&](unsigned int entity) {
		return repair.state.cutOff.contains(entity) && entity != entities.back();
	};
	if (const auto cut = std::ranges::find_if(entities, isCutOff); cut != entities.end()) {
		repair.verdict.notes.push_back(
			{ concat("cannot tell from a dump that is cut off how '", repair.name(*cut),
				 "' is set; the whole output of 'media-ctl -p' would tell") });
		repair.verdict.undecided = true;
	}

	if (std::optional<Note> note = noteOnMissingNodes(repair.topology, repair.verdict.path)) {
		repair.verdict.notes.push_back(std::move(*note));
		repair.verdict.undecided = true;
	} else if (std::ranges::any_of(entities, [&](unsigned int entity) {
			   return entity != entities.back() && !repair.topology.entities[entity].deviceNode.empty();
		   })) {
		noteNodeFormat(repair);
	}
}

std::optional<Note> noteOnCut(const Evidence &evidence, unsigned int source)
{
	const Topology &topology = evidence.topology;
	const auto isEnabled = [&](unsigned int link) { return topology.links[link].enabled; };
	const bool showsLink = std::ranges::any_of(evidence.index->linksFrom(source), isEnabled);
	std::vector<unsigned int> reached = { source };
	std::set<unsigned int> seen = { source };

	for (size_t next = 0; next < reached.size() && !evidence.state.cutOff.empty(); next++) {
		const Entity &entity = topology.entities[reached[next]];

		if (evidence.state.cutOff.contains(reached[next]) && entity.kind == EntityKind::Subdev &&
		    (next || (!showsLink && entity.id)))
			return Note{ concat("cannot tell from a dump that is cut off where '", entity.name,
					    "' leads; the whole output of 'media-ctl -p' would tell") };

		for (unsigned int index : evidence.index->linksFrom(reached[next])) {
			const Link &link = topology.links[index];
			if (link.enabled && seen.insert(link.sink.entity).second)
				reached.push_back(link.sink.entity);
		}
	}

	return std::nullopt;
}

std::optional<Note> noteOnMemoryInput(const Evidence &evidence, const Path &path)
{
	const Topology &topology = evidence.topology;

	for (unsigned int link : path.links) {
		if (topology.links[link].enabled)
			continue;

		for (unsigned int rival : rivalsOf(evidence, link)) {
			const unsigned int feeder = topology.links[rival].source.entity;
			if (topology.entities[feeder].kind == EntityKind::ImageOutput)
				return Note{ concat("the enabled path through ",
						    topology.padName(topology.links[rival].sink),
						    " is fed from memory, by ", nodeName(topology, feeder)) };
		}
	}

	return std::nullopt;
}

std::optional<Note> noteOnMissingNodes(const Topology &topology, const Path &path)
{
	const std::vector<unsigned int> entities = path.entities(topology);
	const auto lacking = std::ranges::find_if(entities, [&](unsigned int index) {
		const Entity &entity = topology.entities[index];
		return entity.id && entity.kind == EntityKind::Subdev && entity.deviceNode.empty();
	});
	if (lacking == entities.end() || isWebcam(topology, path))
		return std::nullopt;

	return Note{ concat(
		'\'', topology.entities[*lacking].name,
		"' has no device node. One cannot tell from a dump whether the video node "
		"configures it, or the driver waits for another sensor; 'padwalk list' on that machine would tell") };
}

} /* namespace libcamera::padwalk */
