/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Media graphs from the output of media-ctl -p, as people paste it
 */

#include "apps/padwalk/dump/dump.h"

#include <algorithm>
#include <deque>
#include <errno.h>
#include <set>
#include <tuple>

#include "apps/padwalk/dump/kinds.h"
#include "apps/padwalk/dump/listing.h"
#include "apps/padwalk/dump/repeats.h"
#include "padwalk/kernel/limits.h"

#include "complaints.h"
#include "node_formats.h"

namespace libcamera::padwalk {

namespace {

/* Reading takes time for each byte and each line. A graph of limits::kEntities needs about a quarter of either. */
constexpr size_t kLargestDump = 4 << 20;
constexpr ptrdiff_t kMostDumpLines = 200000;

std::string withoutSpaces(std::string name)
{
	std::erase(name, ' ');
	return name;
}

/* Gives each entity one spelling, preferring one that was not wrapped. */
void unifyNames(ListedDevice &device)
{
	std::vector<ListedName *> names;
	for (ListedEntity &entity : device.entities)
		names.push_back(&entity.name);

	std::set<std::string> headings;
	for (const ListedName *name : names) {
		if (!name->wrapped)
			headings.insert(name->text);
	}

	for (ListedEntity &entity : device.entities) {
		for (ListedLink &link : entity.links)
			names.push_back(&link.peer);
	}

	std::map<std::string, std::string> spellings;
	for (const bool wrapped : { false, true }) {
		for (const ListedName *name : names) {
			if (name->wrapped == wrapped)
				spellings.emplace(withoutSpaces(name->text), name->text);
		}
	}

	for (ListedName *name : names) {
		if (!headings.contains(name->text))
			name->text = spellings[withoutSpaces(name->text)];
	}
}

/* Turns names into indices, and adds the entities that only links name. */
class Assembler
{
public:
	Assembler(const ListedDevice &listed, std::vector<std::string> &warnings) : listed_(listed), warnings_(warnings)
	{
	}

	Result<DumpedDevice> assemble();

private:
	struct End {
		unsigned int entity;
		const ListedLink *link;
	};

	Status addEntities();
	Status addLinks();
	Status addLoneEnd(const End &end);
	Result<unsigned int> findPeer(const ListedLink &link);
	void addLink(const End &end, unsigned int peer);
	void reportGaps();
	void findPassedOver();

	const ListedDevice &listed_;
	std::vector<std::string> &warnings_;
	DumpedDevice device_;
	std::multimap<std::string, unsigned int> byName_;
	std::set<std::pair<PadRef, PadRef>> linked_;
	/* The pads whose direction is known. */
	std::set<PadRef> directed_;
	size_t padCount_ = 0;
};

Result<DumpedDevice> Assembler::assemble()
{
	device_.topology = listed_.header;
	device_.state.fromDump = true;
	device_.state.foreignCodes = listed_.foreignCodes;

	if (Status status = addEntities(); !status.ok())
		return status.error();
	if (Status status = addLinks(); !status.ok())
		return status.error();

	guessKinds(device_.topology, listed_.entities, device_.state);
	reportGaps();
	findPassedOver();
	return std::move(device_);
}

Status Assembler::addEntities()
{
	for (const ListedEntity &listed : listed_.entities) {
		const unsigned int index = device_.topology.entities.size();

		padCount_ += listed.padCount;
		if (padCount_ > limits::kPads)
			return failure(-EBADMSG, "line ", listed.line, ": too many pads");

		Entity entity{ .id = listed.id, .name = listed.name.text, .deviceNode = listed.deviceNode };
		entity.pads.resize(listed.padCount);
		for (const auto &[pad, flags] : listed.pads) {
			entity.pads[pad] = flags;
			directed_.insert({ index, pad });
		}

		for (auto [pad, format] : listed.formats) {
			if (!listed_.showsFields)
				format.field = V4L2_FIELD_NONE;
			device_.state.pads[{ { index, pad.pad }, pad.stream }] = format;
		}

		for (const auto &[pad, selections] : listed.selections)
			device_.state.selections[{ { index, pad.pad }, pad.stream }] = selections;
		if (listed.signal)
			device_.state.signals[index] = *listed.signal;

		/* A table that is followed by no pad may be cut short. */
		if (listed.routes && !listed.pads.empty())
			device_.state.routes[index] = *listed.routes;

		byName_.emplace(entity.name, index);
		device_.topology.entities.push_back(std::move(entity));
	}

	return {};
}

/* Both ends list a link, which tells entities of one name apart. */
Status Assembler::addLinks()
{
	using Key = std::tuple<std::string_view, unsigned int, std::string_view, unsigned int>;
	std::map<Key, std::deque<End>> sinkEnds;
	std::vector<End> ends;

	for (unsigned int i = 0; i < listed_.entities.size(); i++) {
		for (const ListedLink &link : listed_.entities[i].links) {
			ends.push_back({ i, &link });
			if (!link.outgoing)
				sinkEnds[{ link.peer.text, link.peerPad, listed_.entities[i].name.text, link.pad }]
					.push_back(ends.back());
		}
	}

	std::set<const ListedLink *> paired;
	for (const End &end : ends) {
		const ListedLink &link = *end.link;
		const auto others = sinkEnds.find(
			{ listed_.entities[end.entity].name.text, link.pad, link.peer.text, link.peerPad });
		if (!link.outgoing || others == sinkEnds.end() || others->second.empty())
			continue;

		addLink(end, others->second.front().entity);
		paired.insert({ &link, others->second.front().link });
		others->second.pop_front();
	}

	for (const End &end : ends) {
		if (paired.contains(end.link))
			continue;
		if (Status status = addLoneEnd(end); !status.ok())
			return status;
	}

	return {};
}

Result<unsigned int> Assembler::findPeer(const ListedLink &link)
{
	std::vector<Entity> &entities = device_.topology.entities;
	const auto [first, last] = byName_.equal_range(link.peer.text);

	if (first == last) {
		if (entities.size() >= limits::kEntities)
			return failure(-EBADMSG, "line ", link.line, ": too many entities");

		entities.push_back({ .name = link.peer.text });
		return byName_.emplace(link.peer.text, entities.size() - 1)->second;
	}

	for (auto candidate = first; candidate != last; ++candidate) {
		const unsigned int peer = candidate->second;
		const bool fits =
			directed_.contains({ peer, link.peerPad })
				? entities[peer].pads[link.peerPad].isSource != link.outgoing
				: peer >= listed_.entities.size() || link.peerPad < entities[peer].pads.size();
		if (fits)
			return peer;
	}

	return failure(-EBADMSG, "line ", link.line, ": '", link.peer.text, "' has no ",
		       link.outgoing ? "sink" : "source", " pad ", link.peerPad);
}

Status Assembler::addLoneEnd(const End &end)
{
	const ListedLink &link = *end.link;
	const Result<unsigned int> peer = findPeer(link);
	if (!peer)
		return peer.error();

	std::vector<Pad> &pads = device_.topology.entities[*peer].pads;
	if (link.peerPad >= pads.size()) {
		padCount_ += link.peerPad + 1 - pads.size();
		if (padCount_ > limits::kPads)
			return failure(-EBADMSG, "line ", link.line, ": too many pads");
		pads.resize(link.peerPad + 1);
	}

	pads[link.peerPad].isSource = !link.outgoing;
	directed_.insert({ *peer, link.peerPad });
	addLink(end, *peer);
	return {};
}

void Assembler::addLink(const End &end, unsigned int peer)
{
	const ListedLink &link = *end.link;
	PadRef source{ end.entity, link.pad };
	PadRef sink{ peer, link.peerPad };
	if (!link.outgoing)
		std::swap(source, sink);

	if (linked_.insert({ source, sink }).second)
		device_.topology.links.push_back({ source, sink, link.enabled, link.immutable, link.dynamic });
}

void Assembler::reportGaps()
{
	if (listed_.entities.empty())
		warnings_.push_back(concat("line ", listed_.line, ": the dump is cut off before its first entity"));

	for (const ListedEntity &entity : listed_.entities) {
		if (!entity.isComplete())
			warnings_.push_back(concat("line ", entity.line, ": '", entity.name.text,
						   "' is cut off: it lists ", entity.pads.size(), " of ",
						   entity.padCount, " pads and ", entity.links.size(), " of ",
						   entity.linkCount, " links"));
	}

	const std::vector<Entity> &entities = device_.topology.entities;
	if (const size_t missing = entities.size() - listed_.entities.size())
		warnings_.push_back(concat("line ", listed_.line, ": the dump is cut off: only links name '",
					   entities[listed_.entities.size()].name, '\'',
					   missing > 1 ? concat(" and ", missing - 1, " more") : ""));

	for (unsigned int i = 0; i < entities.size(); i++) {
		if (i >= listed_.entities.size() || !listed_.entities[i].isComplete())
			device_.state.cutOff.insert(i);
	}
}

/* What seems to be missing from the device may only be missing from the dump. */
void Assembler::findPassedOver()
{
	const Topology &topology = device_.topology;
	device_.passedOver = findSources(pictureGraph(topology, device_.state)).passedOver;
	if (device_.state.cutOff.empty() && !topology.entities.empty())
		return;

	for (PassedOver &entry : device_.passedOver)
		entry.reason = concat("cannot tell from a dump that is cut off ",
				      entry.entity ? concat("where '", topology.entities[*entry.entity].name, "' leads")
						   : "whether the device has a camera",
				      "; the whole output of 'media-ctl -p' would tell");
}

Error whyNoDump(const Paste &paste)
{
	for (const PastedLine &line : paste.lines) {
		if (line.text.find("digraph board") != std::string::npos)
			return failure(-EBADMSG, "line ", line.number,
				       ": this is the output of 'media-ctl --print-dot', which has no formats; send "
				       "that of 'media-ctl -p', or of 'padwalk report'");
	}

	return failure(-EBADMSG, "line 1: this is neither a report nor the output of 'media-ctl -p', "
				 "which has lines like '- entity 1: name (1 pad, 1 link)'");
}

} /* namespace */

std::vector<std::pair<DumpedDevice *, unsigned int>> Dump::captureLinks()
{
	std::vector<std::pair<DumpedDevice *, unsigned int>> found;
	for (DumpedDevice &device : devices) {
		for (unsigned int i = 0; i < device.topology.links.size(); i++) {
			const Link &link = device.topology.links[i];
			if (link.enabled &&
			    device.topology.entities[link.sink.entity].kind == EntityKind::ImageCapture &&
			    !device.state.carriesMetadata(link.source))
				found.emplace_back(&device, i);
		}
	}
	return found;
}

Result<Dump> readDump(std::string_view bytes)
{
	if (bytes.size() > kLargestDump ||
	    std::max(std::ranges::count(bytes, '\n'), std::ranges::count(bytes, '\r')) > kMostDumpLines)
		return failure(-EBADMSG, "this is no report, and a dump has at most ", kLargestDump >> 20, " MiB and ",
			       kMostDumpLines, " lines; keep only the output of 'media-ctl -p'");

	Dump dump;

	const Paste paste = cleanPaste(bytes);
	Result<std::vector<ListedDevice>> listing = parseListing(paste.lines, dump.warnings);
	if (!listing)
		return listing.error();

	std::ranges::for_each(*listing, unifyNames);
	dropRepeats(*listing, dump.warnings);

	for (const ListedDevice &listed : *listing) {
		Result<DumpedDevice> device = Assembler(listed, dump.warnings).assemble();
		if (!device)
			return device.error();

		dump.devices.push_back(std::move(*device));
	}

	if (dump.devices.empty())
		return whyNoDump(paste);

	addNodeFormats(paste.lines, dump);
	addComplaints(paste, dump);
	return dump;
}

} /* namespace libcamera::padwalk */
