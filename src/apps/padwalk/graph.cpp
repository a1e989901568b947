/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk graph: a picture of the media graph
 */

#include <algorithm>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <libcamera/base/unique_fd.h>

#include "apps/padwalk/diagnose/drawing.h"
#include "apps/padwalk/diagnose/nearest_path.h"

#include "commands.h"
#include "files.h"
#include "proposal.h"
#include "terminal.h"

namespace libcamera::padwalk {

namespace {

constexpr Parameter kOutput{ Parameter::Option, "-o,--output", "Write to FILE, whose ending gives the type", "FILE" };
constexpr Parameter kType{ Parameter::Option, "--type", "dot (the default), svg or png", "TYPE" };

/* Marks the formats that are on the device. */
void markPath(const CameraEntry &camera, const Path &path, Drawing &drawing)
{
	const DeviceState &state = camera.device->state;

	for (unsigned int link : path.links) {
		const BusFormat *format = state.firstFormat(camera.topology().links[link].source);
		drawing.marked[link] = format && format->code ? state.foreignCodes.text(*format) : "";
	}

	const auto format = state.nodes.find(path.node);
	drawing.notes[path.node] = format != state.nodes.end() ? concat(format->second) : "";
}

void markProposal(const Topology &topology, const Proposal &proposal, Drawing &drawing)
{
	const Setup &setup = proposal.setup;

	for (unsigned int link : setup.links) {
		const PadRef &from = topology.links[link].source;
		const auto config = std::ranges::find(setup.subdevs, from.entity, &SubdevConfig::entity);
		const BusFormat &format = config != setup.subdevs.end() ? config->source : setup.sourceFormat;
		drawing.marked[link] = format.code ? concat(format) : "";
	}

	drawing.notes[setup.nodes[0].entity] = concat(setup.nodes[0].format);
}

Result<Drawing> drawCamera(const Subject &subject, const Arguments &arguments)
{
	const Result<std::vector<const CameraEntry *>> cameras = subject.select(arguments);
	if (!cameras)
		return cameras.error();

	const CameraEntry &camera = *cameras->front();
	Drawing drawing{ &camera.topology() };

	if (camera.capabilities) {
		const Result<Proposal> proposal =
			Proposal::make(camera, arguments, subject.inventory().software.processors());
		if (!proposal)
			return proposal.error();
		if (!proposal->explanation.refusal.empty())
			return failure(-ERANGE, proposal->explanation.refusal, "; the nearest that works is ",
				       proposal->text());

		markProposal(camera.topology(), *proposal, drawing);
		return drawing;
	}

	const Result<std::optional<unsigned int>> node = camera.node(arguments);
	if (!node)
		return node.error();
	if (arguments.has(kFormat))
		warn("the formats that the pads take are not known, so those that are set are shown");
	if (const std::optional<Path> path = nearestPath(camera.evidence(), camera.source.entity, *node))
		markPath(camera, *path, drawing);

	return drawing;
}

std::vector<Drawing> drawAll(const Subject &subject)
{
	std::vector<Drawing> drawings;

	for (const Device &device : subject.inventory().devices) {
		Drawing &drawing = drawings.emplace_back(Drawing{ &device.topology });
		const auto enabled = [&](unsigned int link) { return device.topology.links[link].enabled; };

		for (const CameraEntry &camera : subject.entries()) {
			const std::optional<Path> path = camera.device == &device
								 ? nearestPath(camera.evidence(), camera.source.entity)
								 : std::nullopt;
			if (path && std::ranges::all_of(path->links, enabled) && isRouted(camera.evidence(), *path))
				markPath(camera, *path, drawing);
		}
	}

	return drawings;
}

/* Files in memory stand in for pipes, which would have to be served both at once. */
Result<std::string> render(const std::string &dot, const std::string &type)
{
	const UniqueFD input(memfd_create("graph", 0));
	const UniqueFD output(memfd_create("picture", 0));
	if (!input.isValid() || !output.isValid() || pwrite(input.get(), dot.data(), dot.size(), 0) < 0)
		return failure(-EIO, "cannot prepare the input of Graphviz: ", strerror(errno));

	const int status =
		system(concat("exec dot -T", type, " </dev/fd/", input.get(), " >/dev/fd/", output.get()).c_str());
	if (status != 0)
		return failure(-EIO, WEXITSTATUS(status) == 127
					     ? "SVG and PNG need 'dot'; install Graphviz, or write DOT"
					     : "Graphviz's 'dot' failed");

	return readFile(concat("/dev/fd/", output.get()));
}

Exit graph(const Arguments &arguments)
{
	const std::string path = arguments.has(kOutput) ? arguments.value(kOutput) : "-";
	const size_t dot = path.find_last_of("./");
	const std::string ending = dot != std::string::npos && path[dot] == '.' ? path.substr(dot + 1) : "dot";
	const std::string type = lowerCase(arguments.has(kType) ? arguments.value(kType) : ending);

	if (type != "dot" && type != "gv" && type != "svg" && type != "png")
		return fail(Exit::Usage, concat("cannot draw '", type, "'; the types are dot, svg and png"));
	if (type == "png" && path == "-" && isatty(STDOUT_FILENO))
		return fail(Exit::Usage, "a terminal cannot show PNG; name a file with --output");
	if (arguments.has(kNode) && !arguments.has(kCamera))
		return fail(Exit::Usage, "--node needs a camera");

	const Result<std::unique_ptr<Subject>> subject = Subject::load(arguments, Detail::State);
	const Result<Drawing> one = subject && arguments.has(kCamera) ? drawCamera(**subject, arguments) : Drawing();
	if (!subject || !one)
		return fail(subject ? one.error() : subject.error());

	Result<std::string> content = toDot(one->topology ? std::vector{ *one } : drawAll(**subject));
	if (type == "svg" || type == "png")
		content = render(*content, type);

	const Status status = content ? writeFile(path, *content) : content.error();
	return status.ok() ? Exit::Success : fail(status.error());
}

} /* namespace */

Command graphCommand()
{
	return {
		"graph",
		"Draw the media graph, with the chosen path and its formats marked",
		{ "padwalk graph -o graph.svg", "padwalk graph 1 YUYV 640x480 -o path.png",
		  "padwalk graph --from dump.txt" },
		{ kAnyCamera, kAnyFormat, kAnySize, kOutput, kType, kNode, kFrom },
		graph,
	};
}

} /* namespace libcamera::padwalk */
