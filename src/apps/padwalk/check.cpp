/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk check: why the present set-up would not start
 */

#include <algorithm>
#include <map>
#include <set>

#include <libcamera/base/utils.h>

#include "apps/padwalk/diagnose/path_notes.h"
#include "apps/padwalk/diagnose/start_check.h"

#include "commands.h"
#include "subject.h"
#include "terminal.h"

namespace libcamera::padwalk {

namespace {

constexpr Parameter kScript{ Parameter::Flag, "--script", "Print one shell script that repairs all that was found" };

struct Checked {
	const CameraEntry *camera;
	Verdict verdict;
	/* Not linked, but the device has another use, and nobody asked for this camera. */
	bool unused = false;

	bool fails() const { return !unused && !verdict.findings.empty(); }

	std::string title() const
	{
		const Entity &node = camera->topology().entities[verdict.path.node];
		return concat(camera->title(), " to ", node.deviceNode.empty() ? node.name : node.deviceNode);
	}
};

bool isGenerator(const Checked &result)
{
	return isPatternGenerator(result.camera->topology().entities[result.verdict.source]);
}

void markUnused(std::vector<Checked> &results, bool asked)
{
	std::set<const Device *> inUse;
	std::set<const Device *> withRealCamera;
	for (const Checked &result : results) {
		if (result.verdict.linked)
			inUse.insert(result.camera->device);
		if (!isGenerator(result))
			withRealCamera.insert(result.camera->device);
	}

	for (Checked &result : results) {
		if (result.verdict.linked || result.verdict.findings.empty())
			continue;

		const Device *device = result.camera->device;
		result.unused = inUse.contains(device) || (isGenerator(result) && withRealCamera.contains(device));

		const std::optional<Note> memory = noteOnMemoryInput(result.camera->evidence(), result.verdict.path);
		result.unused |= memory && !asked;
		if (result.unused)
			result.verdict.notes.clear();
		if (memory)
			result.verdict.notes.insert(result.verdict.notes.begin(), *memory);
	}
}

Error whyNoCamera(const Subject &subject)
{
	std::vector<std::string> reasons;
	for (const Device &device : subject.inventory().devices) {
		for (const PassedOver &entry : device.passedOver)
			reasons.push_back(concat(deviceTitle(device.topology), ": ", entry.reason));
	}

	return failure(-ENODEV, "there is no camera to check; ",
		       reasons.empty() ? "'padwalk list' tells why" : utils::join(reasons, "; "));
}

Result<std::vector<Checked>> checkAll(const Subject &subject, const Arguments &arguments)
{
	const Result<std::vector<const CameraEntry *>> cameras = subject.select(arguments);
	if (!cameras)
		return cameras.error();

	std::vector<Checked> results;
	std::map<const Device *, Draft> drafts;
	Error noNode;

	for (const CameraEntry *camera : *cameras) {
		const Result<std::optional<unsigned int>> node = camera->node(arguments);
		if (!node) {
			noNode = node.error();
			continue;
		}

		Draft &draft = drafts.try_emplace(camera->device, camera->evidence()).first->second;
		for (Verdict &verdict : checkStart(draft, camera->source.entity, *node)) {
			for (const PassedOver &entry : camera->device->passedOver) {
				if (entry.entity == verdict.source)
					verdict.notes.push_back({ "padwalk passes this source over: " + entry.reason });
			}
			results.push_back({ camera, std::move(verdict) });
		}
	}

	if (results.empty())
		return noNode.code ? noNode : whyNoCamera(subject);

	markUnused(results, arguments.has(kCamera));
	return results;
}

/* The pipelines of a device may share pads, so their commands are worked out together. */
std::vector<Checked> inTurn(const Subject &subject, const std::vector<Checked> &results)
{
	std::vector<Checked> repaired;

	for (const Device &device : subject.inventory().devices) {
		std::vector<const CameraEntry *> cameras;
		std::vector<Verdict> verdicts;
		for (const Checked &result : results) {
			if (result.camera->device == &device && result.fails()) {
				cameras.push_back(result.camera);
				verdicts.push_back(result.verdict);
			} else if (result.camera->device == &device) {
				repaired.push_back(result);
			}
		}

		if (!cameras.empty())
			verdicts = checkInTurn(cameras[0]->evidence(), verdicts);
		for (size_t i = 0; i < cameras.size(); i++)
			repaired.push_back(
				{ cameras[i], verdicts[i], !verdicts[i].linked && verdicts[i].findings.empty() });
	}

	return repaired;
}

Json toJson(const Checked &result)
{
	const Topology &topology = result.camera->topology();
	const auto linkName = [&](unsigned int link) { return Json(topology.linkName(link)); };
	const auto noteJson = [](const Note &note) {
		return Json::object(
			{ { "message", note.message }, { "command", textOrNull(commandLine(note.commands)) } });
	};

	Json problems = Json::array();
	for (const Finding &finding : result.verdict.findings) {
		for (const Fault &fault : finding.faults)
			problems.push(Json::object({ { "link", finding.link ? linkName(*finding.link) : Json() },
						     { "attribute", fault.mismatch.attribute },
						     { "sourceValue", fault.mismatch.sourceValue },
						     { "sinkValue", fault.mismatch.sinkValue },
						     { "message", fault.message },
						     { "command", textOrNull(commandLine(finding.commands)) } }));
	}

	Json json = result.camera->json();
	json.add("node", textOrNull(topology.entities[result.verdict.path.node].deviceNode));
	json.add("linked", result.verdict.linked);
	json.add("problems", problems);
	json.add("unchecked", Json::array(result.verdict.unchecked, linkName));
	json.add("notes", Json::array(result.verdict.notes, noteJson));
	return json;
}

std::pair<const char *, Style> summary(const Checked &result)
{
	const auto isOfTheSignal = [](const Finding &finding) {
		return finding.faults[0].mismatch.attribute == "signal" ||
		       finding.faults[0].mismatch.attribute == "timings";
	};

	if (result.unused)
		return { "not linked", Style::Plain };
	if (result.fails())
		return { std::ranges::any_of(result.verdict.findings, isOfTheSignal) ? "would give no picture"
										     : "would not start",
			 Style::Bad };
	if (result.verdict.undecided)
		return { "cannot tell", Style::Warning };
	return { "no problem found", Style::Good };
}

/* In a script, all but the commands that repair a fault are comments. */
void print(const Checked &result, bool asScript)
{
	const Topology &topology = result.camera->topology();
	const std::string remark = asScript ? "# " : "  ";
	const auto [text, style] = summary(result);
	printLine(concat(asScript ? "# " : "", result.title(), asScript && !result.unused ? "" : concat(": ", text)),
		  asScript ? Style::Plain : style);

	for (const Finding &finding : result.unused ? std::vector<Finding>() : result.verdict.findings) {
		for (const Fault &fault : finding.faults)
			printLine(remark + fault.message);
		for (const std::string &command : finding.commands)
			printLine((asScript ? "" : "    ") + command);
	}

	for (unsigned int link : result.verdict.unchecked) {
		const bool toNode = topology.entities[topology.links[link].sink.entity].kind != EntityKind::Subdev;
		if (!result.unused && !(toNode && result.camera->device->state.fromDump))
			printLine(remark + "not checked, as a format is not known: " + topology.linkName(link),
				  asScript ? Style::Plain : Style::Warning);
	}

	for (const Note &note : result.verdict.notes) {
		printLine(remark + "note: " + note.message);
		for (const std::string &command : note.commands)
			printLine(remark + "  " + command);
	}
}

/* The answer is no only if something is left that no command repairs. */
Exit printScript(const std::vector<Checked> &results, bool asJson)
{
	std::vector<std::string> commands;
	bool whole = true;

	for (const Checked &result : results) {
		for (const Finding &finding : result.fails() ? result.verdict.findings : std::vector<Finding>()) {
			std::ranges::copy(finding.commands, std::back_inserter(commands));
			whole &= !finding.commands.empty() && !finding.remains;
		}
	}

	if (asJson) {
		printJson(Json::object({ { "complete", whole }, { "commands", Json::array(commands) } }));
	} else {
		printLine("#!/bin/sh");
		printLine("set -e");
		for (const Checked &result : results)
			print(result, true);
	}

	if (!whole)
		warn("not all that was found can be repaired by a command; 'padwalk check' names it");
	return whole ? Exit::Success : Exit::Refused;
}

Exit check(const Arguments &arguments)
{
	const Result<std::unique_ptr<Subject>> subject = Subject::load(arguments, Detail::State);
	const Result<std::vector<Checked>> results = subject ? checkAll(**subject, arguments) : subject.error();
	if (!results)
		return fail(results.error());
	if (arguments.has(kScript))
		return printScript(inTurn(**subject, *results), arguments.has(kJson));

	const bool good = std::ranges::none_of(*results, &Checked::fails);

	if (arguments.has(kJson)) {
		printJson(Json::object({ { "ok", good }, { "pipelines", Json::array(*results, toJson) } }));
	} else {
		for (const Checked &result : *results)
			print(result, false);
	}

	return good ? Exit::Success : Exit::Refused;
}

} /* namespace */

Command checkCommand()
{
	return {
		"check",
		"Tell why the set-up that is on the device now would fail to start",
		{ "padwalk check", "padwalk check /dev/video0 --script >repair.sh",
		  "media-ctl -p | padwalk check --from -" },
		{ kAnyCamera, kNode, kScript, kFrom, kJson },
		check,
	};
}

} /* namespace libcamera::padwalk */
