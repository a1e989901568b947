/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Carries each source's format down the pipeline
 */

#include <algorithm>

#include <libcamera/base/utils.h>

#include "apps/padwalk/diagnose/nearest_path.h"
#include "apps/padwalk/diagnose/node_check.h"
#include "apps/padwalk/diagnose/repair.h"
#include "apps/padwalk/diagnose/subdev_output.h"
#include "apps/padwalk/dump/notation.h"
#include "padwalk/base/code_formats.h"

namespace libcamera::padwalk {

namespace {

/* One stream on one link. */
struct Flow {
	unsigned int link;
	unsigned int stream;

	bool operator==(const Flow &) const = default;
};

struct Output {
	Flow flow;
	SubdevRoute route;
	SubdevConfig wanted;
};

bool isSameFormat(const BusFormat &a, const BusFormat &b)
{
	return a.code == b.code && a.size == b.size && a.field == b.field;
}

bool hasSameSelections(const SubdevConfig &a, const SubdevConfig &b)
{
	return a.crop == b.crop && a.compose == b.compose && a.sourceCrop == b.sourceCrop;
}

/* Carries each source's format down the pipeline, and notes where a pad disagrees. */
class FormatRepair
{
public:
	explicit FormatRepair(Repair &repair)
		: repair_(repair), topology_(repair.topology), state_(repair.state), before_(repair.original->state),
		  shell_(repair.shell())
	{
	}

	/* Returns the link to a side branch that cannot take what it gets, if there is one. */
	std::optional<unsigned int> run();

private:
	StreamRef sourceOf(const Flow &flow) const { return { topology_.links[flow.link].source, flow.stream }; }
	StreamRef sinkOf(const Flow &flow) const { return { topology_.links[flow.link].sink, flow.stream }; }
	bool isOnPath(const Flow &flow) const { return std::ranges::count(repair_.verdict.path.links, flow.link); }

	void findFlows();
	void visit(unsigned int entity);
	bool feeds(const Flow &in, const Flow &out) const;
	SubdevRoute route(const Flow &in, const Flow &out) const;
	std::vector<Mismatch> objections(const Flow &flow, const BusFormat &format) const;

	void repairSubdev(const Flow &in);
	void blameOutput(const Output &output);
	void noteUnknownCode(const PadRef &pad);
	void writeSink(const Flow &in, const BusFormat &format);
	void writeOutput(const Output &output, bool first, bool sinkIsWritten);
	void repairNode(const Flow &flow);
	std::string repairsOfNode(unsigned int node, const NodeFormat &present, NodeFormat repaired,
				  uint32_t code) const;
	void doubtNode(const Flow &flow, const BusFormat &input, const NodeFormat &format);
	void presumeNode(const Flow &flow, const BusFormat &input);

	std::vector<Fault> faultsOf(const Flow &flow, const std::vector<Mismatch> &found) const;
	void add(const Flow &flow, std::vector<Fault> faults);
	void command(std::string text, bool mayFail = false);
	void leaveUnchecked(unsigned int link);
	void considerBranch(const Flow &flow, bool isExplored);

	Repair &repair_;
	const Topology &topology_;
	const DeviceState &state_;
	const DeviceState &before_;
	const ShellCommands &shell_;

	/*
	 * By entity. Those on the path come last among the inputs, so that they
	 * prevail, and first among the outputs.
	 */
	std::map<unsigned int, std::vector<Flow>> inputs_;
	std::map<unsigned int, std::vector<Flow>> outputs_;
	std::set<unsigned int> visited_;
	std::optional<unsigned int> unusableBranch_;

	/* In a dump, pads that were never set and all that follows from them. */
	std::set<StreamRef> uncertainSources_;
	bool uncertain_ = false;
	Note unset_;
};

void FormatRepair::findFlows()
{
	for (unsigned int index : validatedLinks(repair_)) {
		const Link &link = topology_.links[index];
		const EntityKind kind = topology_.entities[link.sink.entity].kind;
		if (topology_.entities[link.source.entity].kind != EntityKind::Subdev ||
		    (kind != EntityKind::Subdev && kind != EntityKind::ImageCapture))
			continue;

		/* A video node takes one stream, whatever its number. */
		std::set<unsigned int> streams =
			streamsOn(topology_, state_.routes, kind == EntityKind::Subdev ? link.sink : link.source);
		if (const std::optional<unsigned int> stream =
			    kind == EntityKind::Subdev ? std::nullopt : repair_.evidence().nodeStream(index)) {
			std::erase_if(streams, [&](unsigned int other) { return other != *stream; });
		} else if (kind != EntityKind::Subdev && streams.size() > 1) {
			leaveUnchecked(index);
			continue;
		}

		for (unsigned int stream : streams) {
			const Flow flow{ index, stream };
			std::vector<Flow> &in = inputs_[link.sink.entity];
			std::vector<Flow> &out = outputs_[link.source.entity];
			in.insert(isOnPath(flow) ? in.end() : in.begin(), flow);
			out.insert(isOnPath(flow) ? out.begin() : out.end(), flow);
		}
	}
}

void FormatRepair::leaveUnchecked(unsigned int link)
{
	if (!std::ranges::count(repair_.verdict.unchecked, link))
		repair_.verdict.unchecked.push_back(link);
}

void FormatRepair::command(std::string text, bool mayFail)
{
	if (mayFail)
		text += " || true";

	if (uncertain_)
		unset_.commands.push_back(std::move(text));
	else if (!repair_.verdict.findings.empty())
		repair_.run(std::move(text));
}

std::vector<Fault> FormatRepair::faultsOf(const Flow &flow, const std::vector<Mismatch> &found) const
{
	const BusFormat *was = before_.format(sourceOf(flow));
	const BusFormat *is = state_.format(sourceOf(flow));
	std::vector<Fault> faults;

	for (Mismatch mismatch : found) {
		const std::string &attribute = mismatch.attribute;
		const bool follows = !was || (attribute == "size" && was->size != is->size) ||
				     (attribute == "field" && was->field != is->field) ||
				     ((attribute == "code" || attribute == "format") && was->code != is->code);
		for (std::string *value : { &mismatch.sourceValue, &mismatch.sinkValue }) {
			if (const std::optional<uint32_t> code =
				    attribute == "size" ? std::nullopt : busCodeFromName(*value))
				*value = state_.foreignCodes.name(*code);
		}

		faults.push_back({ mismatch,
				   concat("the ", mismatch.attribute, follows ? " then" : "", " differs on the link ",
					  topology_.linkName(flow.link), ": ", mismatch.sourceValue, " against ",
					  mismatch.sinkValue, flow.stream ? concat(" in stream ", flow.stream) : "") });
	}

	return faults;
}

void FormatRepair::add(const Flow &flow, std::vector<Fault> faults)
{
	if (!uncertain_)
		repair_.verdict.findings.push_back({ flow.link, std::move(faults) });
}

/* For a \a flow whose ends disagree. A side branch may also go, unless it carries another camera's stream. */
void FormatRepair::considerBranch(const Flow &flow, bool isExplored)
{
	const Link &link = topology_.links[flow.link];
	const std::vector<unsigned int> entities = repair_.verdict.path.entities(topology_);
	if (isOnPath(flow) || link.immutable || uncertain_ || state_.routes.contains(link.source.entity) ||
	    !std::ranges::count(entities, link.source.entity) || std::ranges::count(entities, link.sink.entity))
		return;

	if (state_.fromDump)
		repair_.verdict.notes.push_back(
			{ concat("the kernel also validates the branch to '", repair_.name(link.sink.entity),
				 "'; if nothing captures there, this will do instead of its formats"),
			  { shell_.link(flow.link, false) } });
	else if (!isExplored && !unusableBranch_ && repair_.original->camera(repair_.verdict.source))
		unusableBranch_ = flow.link;
}

bool FormatRepair::feeds(const Flow &in, const Flow &out) const
{
	const StreamRef sink = sinkOf(in);
	const StreamRef source = sourceOf(out);
	if (const auto table = state_.routes.find(sink.pad.entity); table != state_.routes.end())
		return std::ranges::count(table->second, Route{ sink.inEntity(), source.inEntity() });

	/* A pad without a format is not routed, and one for statistics or embedded data has a format of its own. */
	const BusFormat *format = state_.format(source);
	if (!format || isMetadata(*format) || (format->size.isNull() && !isOnPath(out)))
		return false;

	const std::vector<Flow> &all = inputs_.at(sink.pad.entity);
	const auto isPicture = [&](const Flow &flow) { return !state_.carriesMetadata(sourceOf(flow).pad); };
	if (sourceOf(outputs_.at(sink.pad.entity).front()) == source && isOnPath(outputs_.at(sink.pad.entity).front()))
		return isOnPath(in);

	return isPicture(in) && std::ranges::count_if(all, isPicture) == 1;
}

std::vector<Mismatch> FormatRepair::objections(const Flow &flow, const BusFormat &format) const
{
	if (const auto node = state_.nodes.find(sinkOf(flow).pad.entity); node != state_.nodes.end())
		return nodeMismatches(*repair_.original, flow.link, format, node->second);

	const BusFormat *sink = state_.format(sinkOf(flow));
	return sink ? mismatches(format, *sink) : std::vector<Mismatch>();
}

SubdevRoute FormatRepair::route(const Flow &in, const Flow &out) const
{
	const StreamRef sink = sinkOf(in);
	const StreamRef source = sourceOf(out);
	const BusFormat &input = *state_.format(sourceOf(in));
	const auto formatOf = [&](const StreamRef &where) {
		return state_.format(where) ? *state_.format(where) : BusFormat();
	};
	const auto selectionsOf = [&](const StreamRef &where) {
		return state_.selections.contains(where) ? state_.selections.at(where) : Selections();
	};

	const Selections selections = selectionsOf(sink);
	SubdevRoute result{ { .entity = sink.pad.entity,
			      .sinkPad = sink.pad.index,
			      .sourcePad = source.pad.index,
			      .sink = formatOf(sink),
			      .crop = selections.crop,
			      .compose = selections.compose ? std::optional(selections.compose->size()) : std::nullopt,
			      .sourceCrop = selectionsOf(source).crop,
			      .source = formatOf(source) } };

	/* The output of a multiplexer is that of the input that it had. */
	const auto isThatInput = [&](const auto &entry) {
		return entry.first != source && isSameFormat(entry.second, result.present.source);
	};
	const unsigned int entity = sink.pad.entity;
	if (repair_.disturbed.contains(entity) && !state_.routes.contains(entity) && !selections.crop &&
	    std::any_of(state_.pads.lower_bound({ { entity } }), state_.pads.lower_bound({ { entity + 1 } }),
			isThatInput))
		result.present.source = result.present.sink;

	result.cropFillsBounds =
		selections.crop && selections.cropBounds && selections.crop->size() == selections.cropBounds->size();
	result.explored = repair_.original->subdevConfigs(sink.pad, out.link, input);
	result.objections = [this, out](const BusFormat &format) { return objections(out, format); };
	result.hasPeer = state_.nodes.contains(sinkOf(out).pad.entity) || !formatOf(sinkOf(out)).size.isNull();
	result.widens = result.explored.empty() && isWideRaw(formatOf(sinkOf(out)).code) && !isWideRaw(input.code) &&
			parameterLink(repair_.evidence(), sinkOf(out).pad.entity);
	return result;
}

void FormatRepair::noteUnknownCode(const PadRef &pad)
{
	repair_.verdict.notes.push_back({ concat("cannot tell from a dump which code ", topology_.padName(pad),
						 " has, as media-ctl has no name for it; this would tell"),
					  { shell_.v4l2Ctl(pad.entity, concat("--get-subdev-fmt ", pad.index)) } });
}

void FormatRepair::writeSink(const Flow &in, const BusFormat &format)
{
	const StreamRef sink = sinkOf(in);
	const BusFormat *present = state_.format(sink);

	/* media-ctl cannot set a code that it has no name for. */
	if (format.code) {
		command(shell_.padFormat(sink, format));
	} else if (present && !present->code) {
		command(shell_.padSize(sink, format.size));
	} else {
		noteUnknownCode(sourceOf(in).pad);
		if (!uncertain_ && !repair_.verdict.findings.empty())
			repair_.verdict.findings.back().remains = true;
	}

	repair_.draft.set(&DeviceState::pads, sink, format);
}

/* The input is right, and the fault lies in the subdev itself. */
void FormatRepair::blameOutput(const Output &output)
{
	const SubdevRoute &route = output.route;
	const SubdevConfig &present = route.present;
	std::vector<Mismatch> found = objections(output.flow, present.source);
	std::vector<Fault> faults;

	for (bool onSink : { true, false }) {
		const std::optional<Rectangle> crop = route.narrowingCrop(onSink);
		if (!crop || output.wanted.source.size == present.source.size ||
		    !std::ranges::count(found, "size", &Mismatch::attribute))
			continue;

		const Size whole =
			onSink || !present.crop ? present.sink.size : present.compose.value_or(present.crop->size());
		faults.push_back(
			{ { "crop", crop->size().toString(), whole.toString() },
			  concat("a leftover crop on ",
				 topology_.padName({ present.entity, onSink ? present.sinkPad : *present.sourcePad }),
				 " keeps ", crop->size(), " of ", whole, ", so that the size differs on the link ",
				 topology_.linkName(output.flow.link)) });
	}

	if (!faults.empty())
		std::erase_if(found, [](const Mismatch &mismatch) { return mismatch.attribute == "size"; });

	/* What the new output does not repair is named at the far end. */
	const std::vector<Mismatch> left = objections(output.flow, output.wanted.source);
	const auto isLeft = [&](const Mismatch &mismatch) {
		return std::ranges::count(left, mismatch.attribute, &Mismatch::attribute) > 0;
	};
	if (!faults.empty() || !std::ranges::all_of(found, isLeft))
		std::erase_if(found, isLeft);

	std::ranges::copy(faultsOf(output.flow, found), std::back_inserter(faults));
	if (!faults.empty())
		add(output.flow, std::move(faults));
}

void FormatRepair::writeOutput(const Output &output, bool first, bool sinkIsWritten)
{
	const SubdevConfig &present = output.route.present;
	const SubdevConfig &wanted = output.wanted;
	const StreamRef sink{ { wanted.entity, wanted.sinkPad }, wanted.sinkStream };
	const StreamRef source = sourceOf(output.flow);

	/* A new format resets the selections in most drivers, and in some it does not. */
	const bool resizes = wanted.source.size != wanted.sink.size;
	const bool selects = !hasSameSelections(present, wanted) || (sinkIsWritten && resizes);

	if (selects && first && (wanted.crop || wanted.compose) &&
	    (sinkIsWritten || wanted.crop != present.crop || wanted.compose != present.compose)) {
		command(shell_.selections(sink, wanted.crop, wanted.compose), !output.route.narrowingCrop(true));

		const auto compose = wanted.compose ? std::optional(Rectangle(*wanted.compose)) : std::nullopt;
		repair_.draft.set(&DeviceState::selections, sink, { {}, wanted.crop, compose });
	}
	if (selects && wanted.sourceCrop) {
		command(shell_.selections(source, wanted.sourceCrop, {}), !output.route.narrowingCrop(false));
		repair_.draft.set(&DeviceState::selections, source, { {}, wanted.sourceCrop, {} });
	}

	/* Many source pads follow their sink by themselves, and some of those refuse to be set. */
	const BusFormat *was = state_.format(source);
	const bool converts = resizes || wanted.source.code != wanted.sink.code;
	if (wanted.source.code && (!was || !isSameFormat(*was, wanted.source) || (sinkIsWritten && converts))) {
		command(shell_.padFormat(source, wanted.source), sinkIsWritten || selects);
		repair_.written.insert(source);
	}

	repair_.draft.set(&DeviceState::pads, source, wanted.source);
	if (uncertain_)
		uncertainSources_.insert(source);
}

void FormatRepair::repairSubdev(const Flow &in)
{
	const StreamRef sink = sinkOf(in);
	const bool disturbed = repair_.disturbed.contains(sink.pad.entity);
	const BusFormat *source = state_.format(sourceOf(in));
	const BusFormat *present = state_.format(sink);

	if (!source || (!present && !(disturbed && state_.routes.contains(sink.pad.entity)))) {
		leaveUnchecked(in.link);
		return;
	}
	if (source->size.isNull()) {
		if (present && !present->size.isNull())
			leaveUnchecked(in.link);
		return;
	}

	const std::vector<Mismatch> found = present ? mismatches(*source, *present) : std::vector<Mismatch>();
	if (found.empty() && present && !source->code && !isMetadata(*source) && !disturbed && before_.format(sink) &&
	    !before_.format(sink)->code) {
		noteUnknownCode(sourceOf(in).pad);
		noteUnknownCode(sink.pad);
		repair_.verdict.undecided = true;
	}

	const bool mustWrite = !found.empty() || (disturbed && state_.routes.contains(sink.pad.entity));
	const bool isWritten = mustWrite || disturbed || repair_.written.contains(sourceOf(in));

	/* A progressive sink takes any field order. */
	BusFormat input = isWritten ? *source : *present;
	if (isWritten && input.field == V4L2_FIELD_ANY)
		input.field = V4L2_FIELD_NONE;

	std::vector<Output> outputs;
	for (const Flow &out : outputs_[sink.pad.entity]) {
		const auto samePad = [&](const Output &other) { return sourceOf(other.flow) == sourceOf(out); };
		if (!feeds(in, out) || std::ranges::any_of(outputs, samePad))
			continue;

		Output output{ out, route(in, out) };
		output.wanted = settingsFor(output.route, input);
		output.wanted.sinkStream = in.stream;
		outputs.push_back(std::move(output));
	}

	uncertain_ = uncertainSources_.contains(sourceOf(in));
	const auto doubt = [&](const PadRef &pad, const BusFormat *format) {
		if (!state_.fromDump || !format || !format->size.isNull())
			return;
		uncertain_ = true;
		if (unset_.message.empty())
			unset_.message = topology_.padName(pad);
	};

	doubt(sink.pad, present);
	if (!found.empty()) {
		add(in, faultsOf(in, found));
		considerBranch(in, std::ranges::any_of(outputs, [](const Output &output) {
				       return !output.route.explored.empty();
			       }));
	}
	if (mustWrite)
		writeSink(in, input);

	for (const Output &output : outputs) {
		const SubdevConfig &was = output.route.present;

		/* With its input as it was, an output changes only if that ends an objection. */
		if (!isWritten) {
			doubt(sourceOf(output.flow).pad, &was.source);
			const bool helps = objections(output.flow, output.wanted.source).size() <
					   objections(output.flow, was.source).size();
			const bool widens = output.route.widens && output.wanted.source.code != was.source.code;
			if (!helps && !widens && !was.source.size.isNull())
				continue;
		}

		if (!isWritten || (output.route.isNarrowed() && was.sink.size == input.size))
			blameOutput(output);
		writeOutput(output, &output == &outputs.front(), isWritten);
	}
}

/* A dump does not show the node, which fitted the old format if it fitted any. */
void FormatRepair::presumeNode(const Flow &flow, const BusFormat &input)
{
	const BusFormat *was = before_.format(sourceOf(flow));
	const auto complaint = std::ranges::find(state_.complaints, flow.link, &Complaint::link);
	if (complaint != state_.complaints.end()) {
		add(flow, { { { "format", state_.foreignCodes.text(input), "unknown" },
			      concat("the format of the video node does not fit ", state_.foreignCodes.text(input),
				     ", as the kernel says: ", complaint->text) } });
		was = nullptr;
	}

	if (was && was->size == input.size && was->code == input.code)
		return;

	const unsigned int node = sinkOf(flow).pad.entity;
	std::vector<std::string> tries;
	if (!was || was->code != input.code) {
		for (uint32_t fourcc : likelyFourccs(input.code))
			tries.push_back(shell_.nodeFormat(node, { fourcc }));
	}

	if (!tries.empty())
		command(utils::join(tries, " || "), true);
	command(shell_.nodeFormat(node, { 0, input.size }));
}

/* A dump does not tell which of the layouts of a \a code the node has. */
std::string FormatRepair::repairsOfNode(unsigned int node, const NodeFormat &present, NodeFormat repaired,
					uint32_t code) const
{
	const std::vector<uint32_t> likely = likelyFourccs(code);
	if (!state_.fromDump || repaired.fourcc == present.fourcc || likely.empty())
		return shell_.nodeFormat(node, repaired);

	return utils::join(likely, " || ", [&](uint32_t fourcc) {
		repaired.fourcc = fourcc;
		return shell_.nodeFormat(node, repaired);
	});
}

/* Some nodes convert, and a dump does not tell which. */
void FormatRepair::doubtNode(const Flow &flow, const BusFormat &input, const NodeFormat &format)
{
	Note note = { concat("cannot tell from a dump whether the video node makes ", fourccName(format.fourcc), " of ",
			     state_.foreignCodes.name(input.code)) };
	if (const std::vector<uint32_t> likely = likelyFourccs(input.code); !likely.empty()) {
		note.message += "; if not, this sets it";
		note.commands = { utils::join(likely, " || ", [&](uint32_t fourcc) {
			return shell_.nodeFormat(sinkOf(flow).pad.entity, { fourcc });
		}) };
	}

	repair_.verdict.notes.push_back(std::move(note));
	repair_.verdict.undecided = true;
}

void FormatRepair::repairNode(const Flow &flow)
{
	const unsigned int node = sinkOf(flow).pad.entity;
	const BusFormat *input = state_.format(sourceOf(flow));
	const auto format = state_.nodes.find(node);
	uncertain_ = uncertainSources_.contains(sourceOf(flow));

	if (!input || format == state_.nodes.end()) {
		leaveUnchecked(flow.link);
		if (input && !input->size.isNull() && state_.fromDump)
			presumeNode(flow, *input);
		return;
	}

	const Evidence &evidence = *repair_.original;
	std::vector<Mismatch> found = objections(flow, *input);
	if (found.empty() && state_.fromDump && !storesAsItIs(input->code, format->second.fourcc))
		doubtNode(flow, *input, format->second);
	if (found.empty() || input->size.isNull())
		return;

	const NodeFormat repaired = nodeFormatFor(evidence, flow.link, *input, format->second);
	const auto isTolerated = [&](const Mismatch &mismatch) {
		return !isValidated(evidence, mismatch, *input, format->second);
	};

	/* Even a driver that starts would store a picture wrongly that has just changed. */
	const BusFormat *was = before_.format(sourceOf(flow));
	if (std::ranges::all_of(found, isTolerated) && was && was->code == input->code && was->size == input->size) {
		const auto message = [](const Fault &fault) { return fault.message; };
		repair_.verdict.notes.push_back(
			{ utils::join(faultsOf(flow, found), "; ", message) +
				  "; the driver starts all the same, but the picture may be wrong",
			  { shell_.nodeFormat(node, repaired) } });
		return;
	}

	add(flow, faultsOf(flow, found));
	considerBranch(flow, !evidence.nodeConfigs(node, input->code).empty());
	command(repairsOfNode(node, format->second, repaired, input->code));
	if (const auto colours = std::ranges::find(found, "colorspace", &Mismatch::attribute); colours != found.end())
		command(shell_.v4l2Ctl(node, "-v " + shellWord("colorspace=" + colours->sourceValue)));
	repair_.draft.set(&DeviceState::nodes, node, repaired);
}

/* After all that feeds it. */
void FormatRepair::visit(unsigned int entity)
{
	if (!visited_.insert(entity).second || !inputs_.contains(entity))
		return;

	for (const Flow &flow : inputs_.at(entity))
		visit(sourceOf(flow).pad.entity);

	for (const Flow &flow : inputs_.at(entity)) {
		if (topology_.entities[entity].kind == EntityKind::Subdev)
			repairSubdev(flow);
		else
			repairNode(flow);
	}
}

std::optional<unsigned int> FormatRepair::run()
{
	findFlows();

	visit(repair_.verdict.path.node);
	for (const auto &[entity, flows] : inputs_)
		visit(entity);

	if (!unset_.message.empty()) {
		unset_.message +=
			" was never set. Some video nodes set the pads themselves, so one cannot tell from a dump "
			"whether that is a fault; if a capture fails, these set them";
		repair_.verdict.notes.push_back(std::move(unset_));
		repair_.verdict.undecided = true;
	}

	return unusableBranch_;
}

} /* namespace */

void repairFormats(Repair &repair)
{
	while (true) {
		const Repair::Checkpoint before = repair.checkpoint();
		const std::optional<unsigned int> link = FormatRepair(repair).run();
		if (!link)
			return;

		repair.restore(before);
		repair.add(link, { "link", "enabled", "disabled" },
			   concat("the kernel also validates the link ", repair.topology.linkName(*link),
				  ", and that branch does not take what it gets"));
		repair.setLink(*link, false);
	}
}

} /* namespace libcamera::padwalk */
