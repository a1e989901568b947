/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Which of a source's paths are explored, and in what order
 */

#include "padwalk/explore/path_order.h"

#include <algorithm>

#include "padwalk/base/log.h"
#include "padwalk/kernel/routing_tables.h"

namespace libcamera::padwalk {

namespace {

/* The first of the source's pads that does not send embedded data. */
PadRef imagePad(Handles &handles, const std::vector<Path> &paths)
{
	std::set<PadRef> pads;
	for (const Path &path : paths)
		pads.insert(handles.topology().links[path.links[0]].source);

	for (const PadRef &pad : pads) {
		const Result<BusFormat> format = pads.size() > 1 ? handles.activeFormat({ pad }) : BusFormat();
		if (format && !isMetadata(format->code))
			return pad;
	}

	return *pads.begin();
}

/* Empty unless the path crosses an ISP that may not run without parameters. */
std::string parameterProblem(const Topology &topology, const Quirks &quirks, const Path &path)
{
	const std::optional<bool> optional = quirks.ofDriver(topology.driver, Quirk::ParametersOptional);
	if (optional.value_or(false))
		return {};

	const std::vector<unsigned int> entities = path.entities(topology);
	for (const Link &link : topology.links) {
		const Entity &feeder = topology.entities[link.source.entity];
		if (feeder.kind != EntityKind::MetadataOutput || !std::ranges::count(entities, link.sink.entity))
			continue;

		if (optional.has_value())
			return concat(topology.padName(link.sink), " needs parameters from '", feeder.name,
				      "', which padwalk cannot supply");

		return concat(topology.padName(link.sink), " takes parameters from '", feeder.name,
			      "', which padwalk cannot supply; if it runs without them, set the quirk "
			      "'parameters-optional' for the driver '",
			      topology.driver, '\'');
	}

	return {};
}

/* Of equal paths the first is chosen, so this gives each camera behind a deserialiser a node of its own. */
Status sortByRoutes(Handles &handles, std::vector<Path> &paths)
{
	std::vector<unsigned int> links;
	for (const Path &path : paths)
		links.insert(links.end(), path.links.begin(), path.links.end());

	const Result<RoutingTables> tables = readRoutingTables(handles, links);
	if (!tables || tables->empty())
		return tables.error();

	std::ranges::stable_sort(paths, {}, [&](const Path &path) {
		const PathRouting routing = routePath(handles.topology(), *tables, path.links);
		return std::pair(routing.displaced, routing.changed.size());
	});
	return {};
}

} /* namespace */

Result<std::vector<std::string>> selectPaths(Handles &handles, const Quirks &quirks, std::vector<Path> &paths)
{
	const Topology &topology = handles.topology();
	const PadRef pad = imagePad(handles, paths);
	std::vector<std::string> problems;

	std::erase_if(paths, [&](const Path &path) {
		const bool carriesImages = topology.links[path.links[0]].source == pad;
		const std::string problem =
			carriesImages ? parameterProblem(topology, quirks, path) : "it does not start at the image pad";
		if (problem.empty())
			return false;

		LOG(Padwalk, Debug) << "Dropped the path " << path.toString(topology) << ": " << problem;
		if (carriesImages && !std::ranges::count(problems, problem))
			problems.push_back(problem);
		return true;
	});

	if (Status status = sortByRoutes(handles, paths); !status.ok())
		return status.error();

	return problems;
}

} /* namespace libcamera::padwalk */
