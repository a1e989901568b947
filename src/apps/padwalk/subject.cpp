/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The devices that a subcommand looks at: real ones, a report or a dump
 */

#include "subject.h"

#include <algorithm>
#include <filesystem>
#include <functional>
#include <iostream>

#include "apps/padwalk/diagnose/nearest_path.h"
#include "apps/padwalk/dump/dump.h"
#include "apps/padwalk/report/report.h"

#include "compression.h"
#include "files.h"
#include "spelling.h"
#include "terminal.h"

namespace libcamera::padwalk {

namespace {

/* Also through a symbolic link, such as those in /dev/v4l/by-path, and without "/dev/". */
bool isNodeOf(const Entity &entity, const std::string &word)
{
	std::error_code error;
	return !entity.deviceNode.empty() && (entity.deviceNode == word || entity.deviceNode == "/dev/" + word ||
					      entity.deviceNode == std::filesystem::canonical(word, error).string());
}

} /* namespace */

Json textOrNull(const std::string &text)
{
	return text.empty() ? Json() : Json(text);
}

Exit printJson(const Json &json)
{
	std::cout << json.text();
	return Exit::Success;
}

Json deviceJson(const Topology &topology)
{
	return Json::object({ { "driver", textOrNull(topology.driver) },
			      { "model", textOrNull(topology.model) },
			      { "media", textOrNull(topology.deviceNode) } });
}

std::string deviceTitle(const Topology &topology)
{
	return concat(topology.driver.empty() ? "unknown driver" : topology.driver,
		      topology.deviceNode.empty() ? "" : ", ", topology.deviceNode);
}

std::string CameraEntry::title() const
{
	return concat(number ? concat(number, ": ") : "", name(), " (", deviceTitle(topology()), ')');
}

Json CameraEntry::json() const
{
	return Json::object({ { "number", number ? Json(number) : Json() },
			      { "source", name() },
			      { "id", capabilities ? Json(capabilities->id) : Json() } });
}

Result<std::optional<unsigned int>> CameraEntry::node(const Arguments &arguments) const
{
	/* A video node that names the camera is also the one to use. */
	const std::string word = arguments.value(arguments.has(kNode) ? kNode : kCamera);
	for (const Path &path : source.paths) {
		const Entity &entity = topology().entities[path.node];
		if (isNodeOf(entity, word) || (arguments.has(kNode) && !word.empty() && entity.name == word))
			return std::optional(path.node);
	}

	if (!arguments.has(kNode))
		return std::optional<unsigned int>();

	return failure(-ENODEV, "no path leads from '", name(), "' to '", word, "'; 'padwalk paths' shows the nodes");
}

Status Subject::read(const std::string &path)
{
	Result<std::string> bytes = readFile(path);
	if (!bytes)
		return bytes.error();

	const std::string name = path == "-" ? "standard input" : path;

	if (isCompressed(*bytes))
		bytes = decompressed(*bytes, kLargestFile);
	if (!bytes)
		return failure(bytes.code(), name, ": ", bytes.error().message);

	if (looksLikeReport(*bytes)) {
		Result<Inventory> inventory = readReport(*bytes);
		if (!inventory)
			return failure(inventory.code(), name, ": ", inventory.error().message);

		inventory_ = std::move(*inventory);
		return {};
	}

	Result<Dump> dump = readDump(*bytes);
	if (!dump)
		return failure(dump.code(), name, ": ", dump.error().message);

	for (const std::string &warning : dump->warnings)
		warn(name + ": " + warning);

	dump_ = true;
	for (DumpedDevice &dumped : dump->devices) {
		Device &device = inventory_.devices.emplace_back();
		device.topology = std::move(dumped.topology);
		device.state = std::move(dumped.state);
		device.passedOver = std::move(dumped.passedOver);
	}

	return {};
}

Status Subject::explore(Detail detail)
{
	inventory_ = takeInventory(Kernel::system(), quirks_, detail);
	if (inventory_.devices.empty() && !inventory_.unreadable.empty())
		return inventory_.unreadable.front().error;
	if (inventory_.devices.empty())
		return failure(-ENODEV, "there is no media device (/dev/media*); see 'dmesg' for camera drivers that "
					"failed to probe, or read a report or a 'media-ctl -p' dump with --from FILE");

	inventory_.software = { true, true };
	return {};
}

void Subject::findCameras()
{
	unsigned int count = 0;

	for (const Device &device : inventory_.devices) {
		const auto index = std::make_shared<const DeviceIndex>(device.topology, quirks_);

		for (Source &source : findSources(pictureGraph(device.topology, device.state)).sources) {
			CameraEntry entry{ &device, &quirks_, index, std::move(source) };
			for (const std::shared_ptr<const Capabilities> &camera : device.cameras) {
				if (camera->source == entry.source.entity)
					entry.capabilities = camera;
			}

			entry.number = dump_ || entry.capabilities ? ++count : 0;
			entries_.push_back(std::move(entry));
		}
	}
}

Result<std::unique_ptr<Subject>> Subject::load(const Arguments &arguments, Detail detail)
{
	auto subject = std::make_unique<Subject>();

	std::vector<std::string> problems;
	subject->quirks_ = Quirks::load(&problems);
	for (const std::string &problem : problems)
		warn("quirks are left out: " + problem);

	/* Which camera a node stands for depends on the routes. */
	if (arguments.has(kCamera))
		detail = std::max(detail, Detail::State);

	if (Status status = arguments.has(kFrom) ? subject->read(arguments.value(kFrom)) : subject->explore(detail);
	    !status.ok())
		return status.error();

	subject->findCameras();
	return subject;
}

Status Subject::needDrivers(const char *what) const
{
	if (!dump_)
		return {};

	return failure(-EBADMSG, "a dump shows the links and the formats that were set, but not ", what,
		       "; run 'padwalk report' on that machine and read its output instead");
}

/* Fails if the \a word, which names no camera, is a node of some device. */
Status Subject::checkNotSpare(const std::string &word) const
{
	constexpr size_t kMostNamed = 8;

	for (const Device &device : inventory_.devices) {
		const std::vector<Entity> &entities = device.topology.entities;
		const auto spare =
			std::ranges::find_if(entities, [&](const Entity &entity) { return isNodeOf(entity, word); });
		if (spare == entities.end() || !device.state.cutOff.empty())
			continue;

		std::string others;
		for (size_t i = 0; i < std::min(entries_.size(), kMostNamed); i++) {
			const CameraEntry &entry = entries_[i];
			const std::optional<Path> path = nearestPath(entry.evidence(), entry.source.entity);
			if (const Entity *node = path ? &entry.topology().entities[path->node] : nullptr)
				others += concat("; '", entry.name(), "' is on ",
						 node->deviceNode.empty() ? node->name : node->deviceNode);
		}
		return failure(-ENODEV, "no sensor's picture reaches ", spare->deviceNode, " ('", spare->name, "')",
			       others);
	}
	return {};
}

Result<const CameraEntry *> Subject::find(const std::string &word) const
{
	const auto id = [](const CameraEntry &entry) {
		return entry.capabilities ? entry.capabilities->id : entry.name();
	};
	const auto hasWord = [&](const std::string &text) {
		return lowerCase(text).find(lowerCase(word)) != std::string::npos;
	};

	const auto crosses = [&](const CameraEntry &entry, const Path &path) {
		return std::ranges::any_of(path.entities(entry.topology()), [&](unsigned int entity) {
			return isNodeOf(entry.topology().entities[entity], word);
		});
	};
	const auto feedsNode = [&](const CameraEntry &entry) {
		return std::ranges::any_of(cheapestPaths(entry.evidence(), entry.source.entity), [&](const auto &way) {
			return way.first.isLinked() && crosses(entry, way.second);
		});
	};
	const auto reachesNode = [&](const CameraEntry &entry) {
		return std::ranges::any_of(entry.source.paths, [&](const Path &path) { return crosses(entry, path); });
	};

	/* A small number that no camera has must not match inside a name. */
	const bool isNumber = word.size() <= 2 && word.find_first_not_of("0123456789") == std::string::npos;

	const std::function<bool(const CameraEntry &)> tests[] = {
		[&](const CameraEntry &entry) { return entry.number && word == std::to_string(entry.number); },
		[&](const CameraEntry &entry) { return word == id(entry); },
		[&](const CameraEntry &entry) { return word == entry.name(); },
		feedsNode,
		reachesNode,
		[&](const CameraEntry &entry) { return !isNumber && hasWord(entry.name()); },
		[&](const CameraEntry &entry) { return !isNumber && (hasWord(id(entry)) || hasWord(entry.title())); },
	};

	for (const auto &test : tests) {
		std::vector<const CameraEntry *> found;
		std::string titles;
		for (const CameraEntry &entry : entries_) {
			if (test(entry)) {
				titles += (found.empty() ? "" : "; ") + entry.title();
				found.push_back(&entry);
			}
		}

		if (found.size() == 1)
			return found[0];
		if (!found.empty())
			return failure(-EDOM, '\'', word, "' matches several cameras, so give the number: ", titles);
	}

	if (const Status status = checkNotSpare(word); !status.ok())
		return status.error();

	const bool hidden = !inventory_.unreadable.empty();
	return failure(hidden ? inventory_.unreadable[0].error.code : -ENODEV, "no camera matches '", word, "'; ",
		       hidden ? inventory_.unreadable[0].error.message : "'padwalk list' shows them");
}

Result<std::vector<const CameraEntry *>> Subject::select(const Arguments &arguments) const
{
	std::vector<const CameraEntry *> selected;

	if (arguments.has(kCamera)) {
		const Result<const CameraEntry *> entry = find(arguments.value(kCamera));
		if (!entry)
			return entry.error();
		selected.push_back(*entry);
	} else {
		for (const CameraEntry &entry : entries_)
			selected.push_back(&entry);
	}

	return selected;
}

Result<const CameraEntry *> Subject::camera(const Arguments &arguments) const
{
	Result<const CameraEntry *> entry = find(arguments.value(kCamera));
	if (!entry || (*entry)->number)
		return entry;

	const std::vector<PassedOver> &passedOver = (*entry)->device->passedOver;
	const auto reason = std::ranges::find(passedOver, (*entry)->source.entity, &PassedOver::entity);
	return failure(-ERANGE, '\'', (*entry)->name(), "' was passed over",
		       reason != passedOver.end() ? ": " + reason->reason : "");
}

} /* namespace libcamera::padwalk */
