/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Carries each source's format down the pipeline
 */

#include <algorithm>

#include "apps/padwalk/diagnose/flow_repair.h"
#include "apps/padwalk/diagnose/nearest_path.h"
#include "apps/padwalk/diagnose/subdev_output.h"
#include "apps/padwalk/dump/notation.h"
#include "padwalk/base/code_formats.h"

namespace libcamera::padwalk {

namespace {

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
class FormatRepair : FlowRepair
{
public:
	using FlowRepair::FlowRepair;

	/* Returns the link to a side branch that cannot take what it gets, if there is one. */
	std::optional<unsigned int> run();

private:
	void findFlows();
	void visit(unsigned int entity);
	bool feeds(const Flow &in, const Flow &out) const;
	SubdevRoute route(const Flow &in, const Flow &out) const;

	void repairSubdev(const Flow &in);
	void blameOutput(const Output &output);
	void noteUnknownCode(const PadRef &pad);
	void writeSink(const Flow &in, const BusFormat &format);
	void writeOutput(const Output &output, bool first, bool sinkIsWritten);

	/*
	 * By entity. Those on the path come last among the inputs, so that they
	 * prevail, and first among the outputs.
	 */
	std::map<unsigned int, std::vector<Flow>> inputs_;
	std::map<unsigned int, std::vector<Flow>> outputs_;
	std::set<unsigned int> visited_;
};

void FormatRepair::findFlows()
{
	for (unsigned int index : validatedLinks(repair)) {
		const Link &link = topology.links[index];
		const EntityKind kind = topology.entities[link.sink.entity].kind;
		if (topology.entities[link.source.entity].kind != EntityKind::Subdev ||
		    (kind != EntityKind::Subdev && kind != EntityKind::ImageCapture))
			continue;

		/* A video node takes one stream, whatever its number. */
		std::set<unsigned int> streams =
			streamsOn(topology, state.routes, kind == EntityKind::Subdev ? link.sink : link.source);
		if (const std::optional<unsigned int> stream =
			    kind == EntityKind::Subdev ? std::nullopt : repair.evidence().nodeStream(index)) {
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

bool FormatRepair::feeds(const Flow &in, const Flow &out) const
{
	const StreamRef sink = sinkOf(in);
	const StreamRef source = sourceOf(out);
	if (const auto table = state.routes.find(sink.pad.entity); table != state.routes.end())
		return std::ranges::count(table->second, Route{ sink.inEntity(), source.inEntity() });

	/* A pad without a format is not routed, and one for statistics or embedded data has a format of its own. */
	const BusFormat *format = state.format(source);
	if (!format || isMetadata(*format) || (format->size.isNull() && !isOnPath(out)))
		return false;

	const std::vector<Flow> &all = inputs_.at(sink.pad.entity);
	const auto isPicture = [&](const Flow &flow) { return !state.carriesMetadata(sourceOf(flow).pad); };
	if (sourceOf(outputs_.at(sink.pad.entity).front()) == source && isOnPath(outputs_.at(sink.pad.entity).front()))
		return isOnPath(in);

	return isPicture(in) && std::ranges::count_if(all, isPicture) == 1;
}

SubdevRoute FormatRepair::route(const Flow &in, const Flow &out) const
{
	const StreamRef sink = sinkOf(in);
	const StreamRef source = sourceOf(out);
	const BusFormat &input = *state.format(sourceOf(in));
	const auto formatOf = [&](const StreamRef &where) {
		return state.format(where) ? *state.format(where) : BusFormat();
	};
	const auto selectionsOf = [&](const StreamRef &where) {
		return state.selections.contains(where) ? state.selections.at(where) : Selections();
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
	if (repair.disturbed.contains(entity) && !state.routes.contains(entity) && !selections.crop &&
	    std::any_of(state.pads.lower_bound({ { entity } }), state.pads.lower_bound({ { entity + 1 } }),
			isThatInput))
		result.present.source = result.present.sink;

	result.cropFillsBounds =
		selections.crop && selections.cropBounds && selections.crop->size() == selections.cropBounds->size();
	result.explored = repair.original->subdevConfigs(sink.pad, out.link, input);
	result.objections = [this, out](const BusFormat &format) { return objections(out, format); };
	result.hasPeer = state.nodes.contains(sinkOf(out).pad.entity) || !formatOf(sinkOf(out)).size.isNull();
	result.widens = result.explored.empty() && isWideRaw(formatOf(sinkOf(out)).code) && !isWideRaw(input.code) &&
			parameterLink(repair.evidence(), sinkOf(out).pad.entity);
	return result;
}

void FormatRepair::noteUnknownCode(const PadRef &pad)
{
	repair.verdict.notes.push_back({ concat("cannot tell from a dump which code ", topology.padName(pad),
						" has, as media-ctl has no name for it; this would tell"),
					 { shell.v4l2Ctl(pad.entity, concat("--get-subdev-fmt ", pad.index)) } });
}

void FormatRepair::writeSink(const Flow &in, const BusFormat &format)
{
	const StreamRef sink = sinkOf(in);
	const BusFormat *present = state.format(sink);

	/* media-ctl cannot set a code that it has no name for. */
	if (format.code) {
		command(shell.padFormat(sink, format));
	} else if (present && !present->code) {
		command(shell.padSize(sink, format.size));
	} else {
		noteUnknownCode(sourceOf(in).pad);
		if (!uncertain && !repair.verdict.findings.empty())
			repair.verdict.findings.back().remains = true;
	}

	repair.draft.set(&DeviceState::pads, sink, format);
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
				 topology.padName({ present.entity, onSink ? present.sinkPad : *present.sourcePad }),
				 " keeps ", crop->size(), " of ", whole, ", so that the size differs on the link ",
				 topology.linkName(output.flow.link)) });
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
		command(shell.selections(sink, wanted.crop, wanted.compose), !output.route.narrowingCrop(true));

		const auto compose = wanted.compose ? std::optional(Rectangle(*wanted.compose)) : std::nullopt;
		repair.draft.set(&DeviceState::selections, sink, { {}, wanted.crop, compose });
	}
	if (selects && wanted.sourceCrop) {
		command(shell.selections(source, wanted.sourceCrop, {}), !output.route.narrowingCrop(false));
		repair.draft.set(&DeviceState::selections, source, { {}, wanted.sourceCrop, {} });
	}

	/* Many source pads follow their sink by themselves, and some of those refuse to be set. */
	const BusFormat *was = state.format(source);
	const bool converts = resizes || wanted.source.code != wanted.sink.code;
	if (wanted.source.code && (!was || !isSameFormat(*was, wanted.source) || (sinkIsWritten && converts))) {
		command(shell.padFormat(source, wanted.source), sinkIsWritten || selects);
		repair.written.insert(source);
	}

	repair.draft.set(&DeviceState::pads, source, wanted.source);
	if (uncertain)
		uncertainSources.insert(source);
}

void FormatRepair::repairSubdev(const Flow &in)
{
	const StreamRef sink = sinkOf(in);
	const bool disturbed = repair.disturbed.contains(sink.pad.entity);
	const BusFormat *source = state.format(sourceOf(in));
	const BusFormat *present = state.format(sink);

	if (!source || (!present && !(disturbed && state.routes.contains(sink.pad.entity)))) {
		leaveUnchecked(in.link);
		return;
	}
	if (source->size.isNull()) {
		if (present && !present->size.isNull())
			leaveUnchecked(in.link);
		return;
	}

	const std::vector<Mismatch> found = present ? mismatches(*source, *present) : std::vector<Mismatch>();
	if (found.empty() && present && !source->code && !isMetadata(*source) && !disturbed && before.format(sink) &&
	    !before.format(sink)->code) {
		noteUnknownCode(sourceOf(in).pad);
		noteUnknownCode(sink.pad);
		repair.verdict.undecided = true;
	}

	const bool mustWrite = !found.empty() || (disturbed && state.routes.contains(sink.pad.entity));
	const bool isWritten = mustWrite || disturbed || repair.written.contains(sourceOf(in));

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

	uncertain = uncertainSources.contains(sourceOf(in));
	const auto doubt = [&](const PadRef &pad, const BusFormat *format) {
		if (!state.fromDump || !format || !format->size.isNull())
			return;
		uncertain = true;
		if (unset.message.empty())
			unset.message = topology.padName(pad);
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

/* After all that feeds it. */
void FormatRepair::visit(unsigned int entity)
{
	if (!visited_.insert(entity).second || !inputs_.contains(entity))
		return;

	for (const Flow &flow : inputs_.at(entity))
		visit(sourceOf(flow).pad.entity);

	for (const Flow &flow : inputs_.at(entity)) {
		if (topology.entities[entity].kind == EntityKind::Subdev)
			repairSubdev(flow);
		else
			repairNode(*this, flow);
	}
}

std::optional<unsigned int> FormatRepair::run()
{
	findFlows();

	visit(repair.verdict.path.node);
	for (const auto &[entity, flows] : inputs_)
		visit(entity);

	if (!unset.message.empty()) {
		unset.message +=
			" was never set. Some video nodes set the pads themselves, so one cannot tell from a dump "
			"whether that is a fault; if a capture fails, these set them";
		repair.verdict.notes.push_back(std::move(unset));
		repair.verdict.undecided = true;
	}

	return unusableBranch;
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
