/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk script: the commands that equal apply
 */

#include <algorithm>

#include "apps/padwalk/diagnose/nearest_path.h"
#include "apps/padwalk/diagnose/shell.h"
#include "apps/padwalk/diagnose/start_check.h"

#include "commands.h"
#include "proposal.h"
#include "terminal.h"

namespace libcamera::padwalk {

namespace {

struct Script {
	std::string summary;
	std::vector<std::string> commands;
	unsigned int node;
};

Result<Script> linksOnly(const CameraEntry &camera, const Arguments &arguments)
{
	const Result<std::optional<unsigned int>> node = camera.node(arguments);
	if (!node)
		return node.error();

	const std::optional<Path> path = nearestPath(camera.evidence(), camera.source.entity, *node);
	if (!path)
		return failure(-ERANGE, "no path leads from '", camera.name(), "' to a video node");
	if (arguments.has(kFormat))
		warn("a dump cannot tell which formats the pads take, so the script sets the links alone");

	Setup setup;
	setup.links = path->links;
	addLinks(camera.topology(), setup);

	/* Behind a subdev with routes, other links carry other cameras' streams, or none. */
	const Evidence evidence = camera.evidence();
	std::erase_if(setup.disableLinks, [&](unsigned int index) {
		const Link &link = evidence.topology.links[index];
		const std::set<PadRef> pads = path->pads(evidence.topology);
		return !pads.contains(link.source) && !pads.contains(link.sink) &&
		       (evidence.state.routes.contains(link.source.entity) ||
			evidence.state.routes.contains(link.sink.entity));
	});

	Script script{ "the links alone, as a dump cannot tell which formats the pads take",
		       ShellCommands(camera.topology()).links(setup), path->node };
	if (isRouted(evidence, *path))
		return script;

	/* New routes discard a subdev's formats, which are then needed too. */
	const Topology linked = withLinksOf(camera.topology(), setup);
	script.summary = "the links and the routes, with the formats that the source has";
	for (const Verdict &verdict :
	     checkStart({ linked, evidence.state, evidence.quirks, {} }, camera.source.entity, path->node)) {
		for (const Finding &finding : verdict.findings)
			std::ranges::copy(finding.commands, std::back_inserter(script.commands));
	}

	return script;
}

Result<Script> whole(const CameraEntry &camera, const Arguments &arguments)
{
	const Result<Proposal> proposal = Proposal::makeNative(camera, arguments);
	if (!proposal)
		return proposal.error();

	const ShellCommands shell(camera.topology());
	return Script{ proposal->text(),
		       shell.all(proposal->setup, camera.device->state.routes, proposal->blankingRate()),
		       proposal->captureFormat().node.entity };
}

Exit script(const Arguments &arguments)
{
	const Result<std::unique_ptr<Subject>> subject = Subject::load(arguments, Detail::State);
	const Result<const CameraEntry *> found = subject ? (*subject)->camera(arguments) : subject.error();
	if (!found)
		return fail(found.error());

	const CameraEntry &camera = **found;
	if (const Status status = arguments.has(kCrop) ? (*subject)->needDrivers("what a crop would give") : Status();
	    !status.ok())
		return fail(status.error());

	const Result<Script> result = (*subject)->isDump() ? linksOnly(camera, arguments) : whole(camera, arguments);
	if (!result)
		return fail(result.error());

	if (arguments.has(kJson)) {
		Json json = camera.json();
		json.add("node", textOrNull(camera.topology().entities[result->node].deviceNode));
		json.add("commands", Json::array(result->commands));
		return printJson(json);
	}

	printLine("#!/bin/sh");
	printLine(concat("# ", camera.name(), ": ", result->summary));
	printLine("set -e");
	for (const std::string &command : result->commands)
		printLine(command);
	printLine("# To capture: " + ShellCommands(camera.topology()).stream(result->node));
	return Exit::Success;
}

} /* namespace */

Command scriptCommand()
{
	return {
		"script",
		"Print the media-ctl and v4l2-ctl commands that do what 'apply' does",
		{ "padwalk script 1 UYVY 640x480@30 >setup.sh",
		  "padwalk script ov2640 --from dump.txt --node /dev/video1" },
		{ kCamera, kAnyFormat, kAnySize, kCrop, kNode, kFrom, kJson },
		script,
	};
}

} /* namespace libcamera::padwalk */
