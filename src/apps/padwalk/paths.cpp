/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk paths: each source's ways to image capture nodes
 */

#include <algorithm>

#include "apps/padwalk/diagnose/nearest_path.h"

#include "commands.h"
#include "subject.h"
#include "terminal.h"

namespace libcamera::padwalk {

namespace {

constexpr Parameter kAll{ Parameter::Flag, "--all", "Also show paths that only combine parts of the others" };
constexpr unsigned int kMostPaths = 4096;

bool isLinked(const Topology &topology, const Path &path)
{
	return std::ranges::all_of(path.links, [&](unsigned int link) { return topology.links[link].enabled; });
}

bool isEnabled(const CameraEntry &camera, const Path &path)
{
	return isLinked(camera.topology(), path) && isRouted(camera.evidence(), path);
}

std::vector<Path> pathsOf(const CameraEntry &camera)
{
	return allPaths(pictureGraph(camera.topology(), camera.device->state), camera.source, kMostPaths);
}

Json cameraJson(const CameraEntry &camera)
{
	const Topology &topology = camera.topology();
	const std::vector<Path> paths = pathsOf(camera);

	const auto name = [&](unsigned int entity) { return Json(topology.entities[entity].name); };
	const auto pads = [&](unsigned int link) {
		return Json::object({ { "sourcePad", topology.links[link].source.index },
				      { "sinkPad", topology.links[link].sink.index } });
	};
	const auto pathJson = [&](const Path &path) {
		return Json::object({ { "entities", Json::array(path.entities(topology), name) },
				      { "node", textOrNull(topology.entities[path.node].deviceNode) },
				      { "links", Json::array(path.links, pads) },
				      { "enabled", isEnabled(camera, path) } });
	};

	Json json = camera.json();
	json.add("paths", Json::array(paths, pathJson));
	json.add("truncated", paths.size() >= kMostPaths);
	return json;
}

void printPaths(const CameraEntry &camera, bool all)
{
	const Topology &topology = camera.topology();
	const std::vector<Path> paths = pathsOf(camera);
	Table table({ "Node", "Links", "Path" });
	size_t hidden = 0;

	for (size_t i = 0; i < paths.size(); i++) {
		const bool enabled = isEnabled(camera, paths[i]);
		if (!all && !enabled && i >= camera.source.paths.size()) {
			hidden++;
			continue;
		}

		std::string text = camera.name();
		for (unsigned int index : paths[i].links) {
			const Link &link = topology.links[index];
			text += concat(':', link.source.index, " -> ",
				       link.sink.index ? concat(link.sink.index, ':') : "",
				       topology.entities[link.sink.entity].name);
		}

		const std::string &node = topology.entities[paths[i].node].deviceNode;
		const char *idle = isLinked(topology, paths[i]) ? "no route" : "-";
		table.add({ node.empty() ? "?" : node, enabled ? "enabled" : idle, text });
	}

	printLine(camera.title(), Style::Heading);
	table.print(2);
	if (hidden)
		printLine(concat("  and ", paths.size() >= kMostPaths ? "at least " : "", hidden,
				 " more; --all shows them"));
}

Exit paths(const Arguments &arguments)
{
	const Result<std::unique_ptr<Subject>> subject = Subject::load(arguments, Detail::State);
	const Result<std::vector<const CameraEntry *>> cameras =
		subject ? (*subject)->select(arguments) : subject.error();
	if (!cameras)
		return fail(cameras.error());

	if (arguments.has(kJson)) {
		Json devices = Json::array();
		for (const Device &device : (*subject)->inventory().devices) {
			Json &list = devices.push(deviceJson(device.topology)).add("cameras", Json::array());
			for (const CameraEntry *camera : *cameras) {
				if (camera->device == &device)
					list.push(cameraJson(*camera));
			}
		}

		return printJson(Json::object({ { "devices", devices } }));
	}

	if (cameras->empty())
		printLine("No source has a path to an image capture node; 'padwalk list' tells why.");

	for (const CameraEntry *camera : *cameras) {
		if (camera != cameras->front())
			printLine();
		printPaths(*camera, arguments.has(kAll));
	}

	return Exit::Success;
}

} /* namespace */

Command pathsCommand()
{
	return {
		"paths",
		"Show each source's paths to image capture nodes",
		{ "padwalk paths", "media-ctl -p | padwalk paths --from - --json" },
		{ kAnyCamera, kAll, kFrom, kJson },
		paths,
	};
}

} /* namespace libcamera::padwalk */
