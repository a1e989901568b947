/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The signal and the format at the head of a path
 */

#include <algorithm>

#include <linux/media.h>

#include "apps/padwalk/diagnose/repair.h"
#include "padwalk/base/code_formats.h"
#include "padwalk/base/sizes.h"

namespace libcamera::padwalk {

namespace {

/* Those that TRY has carried to the path's node. */
std::vector<BusFormat> workingModes(const Capabilities &caps, unsigned int node, uint32_t presentCode)
{
	std::vector<BusFormat> modes;

	for (const PathConfig &config : caps.pathConfigs) {
		if (caps.paths[config.path].node != node)
			continue;

		BusFormat mode = caps.modes[config.mode].format;
		if (bayerFlipsBetween(mode.code, presentCode) && caps.flipsChangeBayerOrder)
			mode.code = presentCode;
		modes.push_back(mode);
	}

	return modes;
}

/* Empty unless TRY was refused the source's present code on the way to the \a node. */
std::string refusalOf(const Capabilities &caps, unsigned int node, const BusFormat &format)
{
	std::string reason;

	for (const Refusal &refusal : caps.refusals) {
		if (!refusal.mode || caps.paths[refusal.path].node != node)
			continue;

		const BusFormat &mode = caps.modes[*refusal.mode].format;
		if (mode.code == format.code && mode.size == format.size)
			reason = refusal.reason;
	}

	return reason;
}

/* Whether the formats would have to be carried at all. */
bool hasMismatch(Repair &repair)
{
	const Repair::Checkpoint before = repair.checkpoint();
	repairFormats(repair);

	const size_t findings = repair.verdict.findings.size();
	repair.restore(before);
	return findings > repair.verdict.findings.size();
}

void setSourceFormat(Repair &repair, const BusFormat &format, Mismatch mismatch, const std::string &reason)
{
	const unsigned int link = repair.verdict.path.links.front();
	const PadRef &pad = repair.topology.links[link].source;

	repair.add(link, std::move(mismatch), repair.topology.padName(pad) + reason);
	repair.run(repair.shell().padFormat({ pad }, format));
	repair.written.insert({ pad });
	repair.draft.set(&DeviceState::pads, { pad }, format);
}

/* There is no use in carrying down a format that TRY was refused. */
void chooseWorkingMode(Repair &repair, const Capabilities &caps, const BusFormat &format, const BusFormat *next)
{
	const std::string refusal = refusalOf(caps, repair.verdict.path.node, format);
	if (refusal.empty() && !format.size.isNull())
		return;

	const std::vector<BusFormat> modes = workingModes(caps, repair.verdict.path.node, format.code);
	const auto isPresent = [&](const BusFormat &mode) {
		return mode.code == format.code && mode.size == format.size;
	};
	if (modes.empty() || std::ranges::any_of(modes, isPresent) || (!format.size.isNull() && !hasMismatch(repair)))
		return;

	const BusFormat goal = next ? *next : format;
	const BusFormat mode = std::ranges::min(modes, {}, [&](const BusFormat &other) {
		return std::pair(other.code != goal.code, goal.size.isNull() ? 0 : sizeDistance(other.size, goal.size));
	});

	const std::vector<Mismatch> changes = mismatches(format, mode);
	setSourceFormat(repair, mode, changes.size() > 1 && !format.size.isNull() ? changes[1] : changes[0],
			format.size.isNull()
				? " was never set"
				: concat(" gives ", format, ", which does not reach the video node: ", refusal));
}

void noteUnsetSource(Repair &repair, const BusFormat *next)
{
	const PadRef &pad = repair.topology.links[repair.verdict.path.links.front()].source;
	Note note{ repair.topology.padName(pad) + " was never set, so one cannot tell what it gives" };
	if (next) {
		note.message += "; if it has the format of the next pad, this sets it";
		note.commands = { repair.shell().padFormat({ pad }, *next) };
	}

	repair.verdict.notes.push_back(std::move(note));
	repair.verdict.undecided = true;
}

/* What debayers may let YUV pass, but not RGB. A sensor that gives RGB has Bayer data too. */
void feedDebayering(Repair &repair, const BusFormat &format)
{
	const Topology &topology = repair.topology;
	const unsigned int first = repair.verdict.path.links.front();
	if (busCodeKind(format.code) != FormatKind::Rgb ||
	    topology.entities[repair.verdict.source].function != MEDIA_ENT_F_CAM_SENSOR)
		return;

	const std::set<PadRef> pads = validatedPads(repair);
	for (unsigned int index : repair.index.linksAt(topology.links[first].source)) {
		const Link &link = topology.links[index];
		const BusFormat *input = repair.state.firstFormat(link.sink);
		if (!link.enabled || !input || busCodeKind(input->code) != FormatKind::Bayer)
			continue;

		const auto isProcessedOutput = [&](const PadRef &pad) {
			return pad.entity == link.sink.entity && repair.state.firstFormat(pad) &&
			       isProcessed(repair.state.firstFormat(pad)->code);
		};
		if (std::ranges::any_of(pads, isProcessedOutput))
			return setSourceFormat(repair, withCode(format, input->code),
					       { "code", busCodeName(format.code), busCodeName(input->code) },
					       concat(" gives ", busCodeName(format.code), ", but '",
						      repair.name(link.sink.entity), "' is set to debayer ",
						      busCodeName(input->code)));
	}
}

} /* namespace */

void repairSignal(Repair &repair)
{
	for (unsigned int link : repair.verdict.path.links) {
		const PadRef &pad = repair.topology.links[link].source;
		const auto entry = repair.state.signals.find(pad.entity);
		if (entry == repair.state.signals.end())
			continue;

		SignalState signal = entry->second;
		if (!signal.problem.empty()) {
			repair.add(link, { "signal", "none", "needed" }, signal.problem);
			if (repair.state.fromDump)
				repair.verdict.notes.push_back(
					{ concat("cannot tell from a dump whether '", repair.name(pad.entity),
						 "' has an EDID, without which most senders stay silent; this would "
						 "tell"),
					  { repair.shell().v4l2Ctl(pad.entity, "--get-edid") } });
			return;
		}

		if (!signal.detected || !signal.configured || *signal.detected == *signal.configured)
			continue;

		repair.add(link, { "timings", signal.detected->toString(), signal.configured->toString() },
			   concat('\'', repair.name(pad.entity), "' receives ", *signal.detected,
				  ", but its timings are set to ", *signal.configured));
		repair.run(repair.shell().v4l2Ctl(pad.entity, "--set-dv-bt-timings query"));

		/* The pad's size is that of the timings, or of one field of them. */
		if (const BusFormat *present = repair.state.format({ pad })) {
			BusFormat format = *present;
			const unsigned int fields = format.field == V4L2_FIELD_ALTERNATE ? 2 : 1;
			format.size = Size(signal.detected->width, signal.detected->height / fields);
			repair.draft.set(&DeviceState::pads, { pad }, format);
		}

		signal.configured = signal.detected;
		repair.draft.set(&DeviceState::signals, pad.entity, signal);
	}
}

void repairSourceFormat(Repair &repair)
{
	const Link &link = repair.topology.links[repair.verdict.path.links.front()];
	const BusFormat *format = repair.state.format({ link.source });
	const BusFormat *next = repair.state.firstFormat(link.sink);
	if (!format)
		return;
	if (next && (next->size.isNull() || !next->code))
		next = nullptr;

	if (const Capabilities *caps = repair.original->camera(repair.verdict.source))
		chooseWorkingMode(repair, *caps, *format, next);
	else if (format->size.isNull())
		noteUnsetSource(repair, next);
	else
		feedDebayering(repair, *format);
}

} /* namespace libcamera::padwalk */
