/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk pads: what each pad and each video node enumerates
 */

#include <set>

#include "apps/padwalk/diagnose/explanation.h"
#include "apps/padwalk/dump/notation.h"

#include "commands.h"
#include "subject.h"
#include "terminal.h"

namespace libcamera::padwalk {

namespace {

constexpr Parameter kActive{ Parameter::Flag, "--active", "Enumerate with which=ACTIVE instead of TRY" };

std::string formatName(const Entity &entity, uint32_t code)
{
	return entity.kind == EntityKind::Subdev ? busCodeName(code) : fourccName(code);
}

const char *direction(const Entity &entity, unsigned int pad)
{
	if (entity.kind != EntityKind::Subdev || pad >= entity.pads.size())
		return "node";
	return entity.pads[pad].isSource ? "source" : "sink";
}

std::string sizeText(const SizeRange &sizes)
{
	if (sizes.min == sizes.max)
		return sizes.min.toString();

	return concat(sizes.min, " to ", sizes.max,
		      sizes.hStep > 1 || sizes.vStep > 1 ? concat(" in steps of ", sizes.hStep, 'x', sizes.vStep) : "");
}

Json sizeJson(const EnumeratedSize &entry)
{
	const SizeRange &sizes = entry.sizes;
	const auto fraction = [](const Interval &interval) {
		return Json::array(std::array{ interval.numerator, interval.denominator });
	};

	return Json::object({ { "min", sizes.min.toString() },
			      { "max", sizes.max.toString() },
			      { "step", Size(sizes.hStep, sizes.vStep).toString() },
			      { "intervals", Json::array(entry.intervals.values, fraction) },
			      { "continuous", entry.intervals.continuous } });
}

Json padJson(const Entity &entity, const Enumeration &list)
{
	const auto formatJson = [&](const EnumeratedFormat &format) {
		return Json::object({ { "name", formatName(entity, format.code) },
				      { "code", format.code },
				      { "sizes", Json::array(format.sizes, sizeJson) } });
	};

	return Json::object({ { "entity", entity.name },
			      { "node", textOrNull(entity.deviceNode) },
			      { "pad", list.pad.index },
			      { "direction", direction(entity, list.pad.index) },
			      { "formats", Json::array(list.formats, formatJson) },
			      { "problem", textOrNull(list.problem) } });
}

void printPad(const Topology &topology, const Enumeration &list)
{
	const Entity &entity = topology.entities[list.pad.entity];
	printLine();
	printLine(concat(topology.padName(list.pad), " (", direction(entity, list.pad.index),
			 entity.deviceNode.empty() ? "" : ", ", entity.deviceNode, ')'),
		  Style::Heading);

	Table table({ entity.kind == EntityKind::Subdev ? "Code" : "Format", "Sizes", "Frame rates" });
	for (const EnumeratedFormat &format : list.formats) {
		std::string name = formatName(entity, format.code);
		if (format.sizes.empty())
			table.add({ name, "not listed" });
		for (const EnumeratedSize &size : format.sizes)
			table.add({ std::exchange(name, ""), sizeText(size.sizes), rateList(size.intervals) });
	}

	if (!list.formats.empty())
		table.print(2);
	if (!list.problem.empty())
		printLine("  " + list.problem, Style::Bad);
	else if (list.formats.empty())
		printLine("  lists nothing");
}

Exit pads(const Arguments &arguments)
{
	const Result<std::unique_ptr<Subject>> subject = Subject::load(arguments, Detail::Enumerations);
	const Status status = subject ? (*subject)->needDrivers("what the pads enumerate") : subject.error();
	const Result<std::vector<const CameraEntry *>> cameras =
		status.ok() ? (*subject)->select(arguments) : status.error();
	if (!cameras)
		return fail(cameras.error());

	const CameraEntry *only = arguments.has(kCamera) ? cameras->front() : nullptr;
	std::set<unsigned int> onPaths;
	for (size_t i = 0; only && i < only->source.paths.size(); i++) {
		const std::vector<unsigned int> entities = only->source.paths[i].entities(only->topology());
		onPaths.insert(entities.begin(), entities.end());
	}

	Json devices = Json::array();
	for (const Device &device : (*subject)->inventory().devices) {
		if (only && only->device != &device)
			continue;

		Json &lists = devices.push(deviceJson(device.topology)).add("pads", Json::array());
		if (!arguments.has(kJson))
			printLine("== " + deviceTitle(device.topology), Style::Heading);

		for (const Enumeration &list :
		     arguments.has(kActive) ? device.activeEnumerations : device.tryEnumerations) {
			if (only && !onPaths.contains(list.pad.entity))
				continue;

			if (arguments.has(kJson))
				lists.push(padJson(device.topology.entities[list.pad.entity], list));
			else
				printPad(device.topology, list);
		}

		if (!arguments.has(kJson))
			printLine();
	}

	return arguments.has(kJson) ? printJson(Json::object({ { "devices", devices } })) : Exit::Success;
}

} /* namespace */

Command padsCommand()
{
	return {
		"pads",
		"Show the codes, formats, sizes and intervals that each pad and node lists",
		{ "padwalk pads", "padwalk pads imx219 --active" },
		{ kAnyCamera, kActive, kFrom, kJson },
		pads,
	};
}

} /* namespace libcamera::padwalk */
