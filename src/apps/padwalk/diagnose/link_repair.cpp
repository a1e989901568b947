/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The links and routes that a path needs
 */

#include <algorithm>

#include "apps/padwalk/diagnose/nearest_path.h"
#include "apps/padwalk/diagnose/repair.h"

namespace libcamera::padwalk {

namespace {

void enableLink(Repair &repair, unsigned int link)
{
	for (unsigned int rival : rivalsOf(repair.evidence(), link))
		repair.setLink(rival, false);
	repair.setLink(link, true);
}

bool isMultiplexer(const Repair &repair, unsigned int entity)
{
	return !repair.state.routes.contains(entity) && repair.index.sinkPads(entity).size() > 1 &&
	       repair.index.sourcePads(entity).size() == 1;
}

/* The kernel validates both links, and the pad has one format. */
void dropSecondInputs(Repair &repair, unsigned int index)
{
	const Topology &topology = repair.topology;
	const BusFormat *ours = repair.state.firstFormat(topology.links[index].source);

	for (unsigned int other : rivalsOf(repair.evidence(), index)) {
		const Link &link = topology.links[other];
		const BusFormat *theirs = repair.state.firstFormat(link.source);
		if (link.sink != topology.links[index].sink || !ours || !theirs ||
		    !repair.state.firstFormat(link.sink) || theirs->size.isNull() ||
		    (theirs->code == ours->code && theirs->size == ours->size))
			continue;

		repair.add(other, { "link", "enabled", "disabled" },
			   concat(topology.padName(link.sink), " has a second enabled link, from ",
				  topology.padName(link.source), ", which gives another format"));
		repair.setLink(other, false);
	}
}

/* Returns whether it has enabled a link, which brings more pads into the pipeline. */
bool connectPad(Repair &repair, const PadRef &pad)
{
	const Topology &topology = repair.topology;
	std::optional<unsigned int> choice;

	for (unsigned int index : repair.index.linksAt(pad)) {
		const Link &link = topology.links[index];
		if (link.enabled)
			return false;
		if (!choice && !link.immutable && rivalsOf(repair.evidence(), index).empty())
			choice = index;
	}

	repair.add(choice, { "link", "disabled", "enabled" },
		   topology.padName(pad) + " must be connected, and has no enabled link");
	if (choice)
		repair.setLink(*choice, true);
	return choice.has_value();
}

void connectPads(Repair &repair)
{
	std::set<PadRef> seen;

	for (bool grown = true; grown;) {
		grown = false;
		for (const PadRef &pad : validatedPads(repair)) {
			if (repair.topology.entities[pad.entity].pads[pad.index].mustConnect &&
			    !repair.state.cutOff.contains(pad.entity) && seen.insert(pad).second)
				grown |= connectPad(repair, pad);
		}
	}
}

void setRoutes(Repair &repair, unsigned int entity, const RoutingTable &table)
{
	repair.run(repair.shell().routes(entity, table));
	repair.draft.set(&DeviceState::routes, entity, table);
	repair.rewired.insert(entity);
	repair.disturbed.insert(entity);
}

void routeAlongPath(Repair &repair)
{
	const Topology &topology = repair.topology;
	const std::vector<unsigned int> &links = repair.verdict.path.links;
	const std::optional<unsigned int> nodeStream = repair.evidence().nodeStream(links.back());
	const PathRouting routing = routingOf(repair.evidence(), repair.verdict.path);

	for (size_t i = 1; i < links.size(); i++) {
		const StreamRef sink{ topology.links[links[i - 1]].sink, routing.streamOf(links[i - 1]) };
		const unsigned int sourcePad = topology.links[links[i]].source.index;
		const unsigned int stream = routing.streamOf(links[i]);

		if (!routing.changed.contains(sink.pad.entity) ||
		    followRoute(repair.state.routes, sink.pad, sink.stream, sourcePad) == stream)
			continue;

		repair.add(links[i], { "route", "inactive", "active" },
			   concat(topology.padName(sink.pad), sink.stream ? concat('/', sink.stream) : "",
				  " is not routed to pad ", sourcePad, stream ? concat(" as stream ", stream) : ""));
		setRoutes(repair, sink.pad.entity, routing.changed.at(sink.pad.entity));
	}

	if (!isRouted(repair.evidence(), repair.verdict.path))
		repair.add(links.back(), { "route", "inactive", "active" },
			   concat('\'', repair.name(repair.verdict.path.node), "' takes stream ",
				  nodeStream.value_or(0),
				  ", and no route gives that; routes need the kernel's streams API"));
}

/* The kernel rejects a sink stream that the other end of the link lacks. */
bool dropUnfedRoutes(Repair &repair, unsigned int index)
{
	const Link &link = repair.topology.links[index];
	const auto table = repair.state.routes.find(link.sink.entity);
	if (table == repair.state.routes.end() ||
	    repair.topology.entities[link.source.entity].kind != EntityKind::Subdev ||
	    repair.state.cutOff.contains(link.source.entity))
		return false;

	const std::set<unsigned int> fed = streamsOn(repair.topology, repair.state.routes, link.source);
	const auto isUnfed = [&](const Route &route) {
		return route.sink.pad == link.sink.index && !fed.contains(route.sink.stream);
	};
	const auto unfed = std::ranges::find_if(table->second, isUnfed);
	if (unfed == table->second.end())
		return false;

	repair.add(index, { "route", "inactive", "active" },
		   concat('\'', repair.name(link.sink.entity), "' has the route ", *unfed, ", but ",
			  repair.topology.padName(link.source), " sends no stream ", unfed->sink.stream));

	RoutingTable kept = table->second;
	std::erase_if(kept, isUnfed);
	if (!kept.empty())
		setRoutes(repair, link.sink.entity, kept);
	return !kept.empty();
}

/* Subdevs have routes even where the kernel or an old media-ctl hides them. */
void checkHiddenRoutes(Repair &repair)
{
	Verdict &verdict = repair.verdict;

	for (size_t i = 1; i < verdict.path.links.size(); i++) {
		const PadRef &sink = repair.topology.links[verdict.path.links[i - 1]].sink;
		const PadRef &source = repair.topology.links[verdict.path.links[i]].source;
		const Crossing crossing = Crossings(repair.evidence(), sink).to(source.index);
		const std::string blank = repair.topology.padName(repair.state.firstFormat(sink) ? source : sink);

		if (crossing == Crossing::WithoutFormat && !repair.state.fromDump) {
			repair.add(verdict.path.links[i], { "route", "inactive", "active" },
				   blank + " has no format, and so no route; routes need the kernel's streams API");
			verdict.linked = false;
		} else if (crossing != Crossing::Open) {
			verdict.notes.push_back(
				{ concat("cannot tell whether '", repair.name(sink.entity), "' leads from pad ",
					 sink.index, " to pad ", source.index, ", as it shows no routes",
					 crossing == Crossing::WithoutFormat ? ", and " + blank + " no format" : "",
					 "; a capture would tell"),
				  { repair.shell().stream(verdict.path.node) } });
			verdict.undecided = true;
		}
	}
}

} /* namespace */

std::set<PadRef> validatedPads(const Repair &repair)
{
	std::set<PadRef> start = repair.verdict.path.pads(repair.topology);
	const std::vector<unsigned int> entities = repair.verdict.path.entities(repair.topology);

	/* A sensor's embedded data meets its images again in the receiver. */
	for (unsigned int index : repair.index.linksFrom(repair.verdict.source)) {
		const Link &link = repair.topology.links[index];
		if (link.enabled && std::ranges::count(entities, link.sink.entity) &&
		    !repair.state.routes.contains(link.sink.entity))
			start.insert(link.source);
	}

	return pipelinePads(repair.topology, repair.index, repair.state.routes, std::move(start));
}

std::vector<unsigned int> validatedLinks(const Repair &repair)
{
	std::vector<unsigned int> links;
	for (const PadRef &pad : validatedPads(repair)) {
		for (unsigned int index : repair.index.linksAt(pad)) {
			if (const Link &link = repair.topology.links[index]; link.enabled && link.sink == pad)
				links.push_back(index);
		}
	}

	std::ranges::sort(links);
	return links;
}

void repairLinks(Repair &repair)
{
	for (unsigned int index : repair.verdict.path.links) {
		const Link &link = repair.topology.links[index];
		if (link.enabled) {
			dropSecondInputs(repair, index);
			continue;
		}

		repair.add(index, { "link", "disabled", "enabled" },
			   concat("the link ", repair.topology.linkName(index), " is disabled"));
		enableLink(repair, index);
		repair.verdict.linked = false;

		if (isMultiplexer(repair, link.sink.entity))
			repair.disturbed.insert(link.sink.entity);
	}
}

void repairRoutes(Repair &repair)
{
	if (!isRouted(repair.evidence(), repair.verdict.path)) {
		routeAlongPath(repair);
		repair.verdict.linked = false;
	}

	/* A route that goes may leave the next subdev's unfed. */
	std::set<unsigned int> stuck;
	for (bool changed = !repair.state.routes.empty(); changed;) {
		changed = false;

		for (unsigned int index : validatedLinks(repair)) {
			if (stuck.contains(index))
				continue;

			const size_t before = repair.verdict.findings.size();
			changed = dropUnfedRoutes(repair, index);
			if (changed)
				break;
			if (repair.verdict.findings.size() != before)
				stuck.insert(index);
		}
	}

	checkHiddenRoutes(repair);
	connectPads(repair);
}

} /* namespace libcamera::padwalk */
