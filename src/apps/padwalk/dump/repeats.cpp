/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Devices that a paste shows more than once
 */

#include "apps/padwalk/dump/repeats.h"

#include <algorithm>
#include <set>
#include <tuple>

namespace libcamera::padwalk {

namespace {

const ListedEntity *entityLike(const ListedDevice &device, const ListedEntity &entity)
{
	const auto found = device.byId.find(entity.id);
	if (found == device.byId.end())
		return nullptr;

	const ListedEntity &other = device.entities[found->second];
	return other.name.text == entity.name.text ? &other : nullptr;
}

bool agree(const std::string &a, const std::string &b)
{
	return a.empty() || b.empty() || a == b;
}

/* Two receivers of one kind may differ in nothing but their device nodes, or their sensors' addresses. */
bool isSameDevice(const ListedDevice &a, const ListedDevice &b)
{
	if (!agree(a.header.driver, b.header.driver) || !agree(a.header.model, b.header.model) ||
	    !agree(a.header.busInfo, b.header.busInfo))
		return false;

	const bool isSmaller = a.entities.size() < b.entities.size();
	bool identified = false;

	for (const ListedEntity &entity : (isSmaller ? a : b).entities) {
		const ListedEntity *other = entityLike(isSmaller ? b : a, entity);
		if (!other)
			return false;

		identified |= !busAddress(entity.name.text).empty() ||
			      (!entity.deviceNode.empty() && entity.deviceNode == other->deviceNode);
	}

	return identified;
}

/* Replies on a mailing list repeat a part of the dump. */
bool onlyQuotes(const ListedDevice &part, const ListedDevice &whole)
{
	const auto isQuoted = [&](const ListedEntity &entity) {
		const ListedEntity &original = *entityLike(whole, entity);
		const auto hasFormat = [&](const auto &format) {
			const auto other = original.formats.find(format.first);
			return other != original.formats.end() && other->second == format.second;
		};

		std::set<std::tuple<unsigned int, std::string_view, bool>> links;
		for (const ListedLink &link : original.links)
			links.emplace(link.pad, link.peer.text, link.enabled);

		const auto hasLink = [&](const ListedLink &link) {
			return links.contains({ link.pad, link.peer.text, link.enabled });
		};
		return std::ranges::all_of(entity.formats, hasFormat) && std::ranges::all_of(entity.links, hasLink);
	};

	return part.entities.size() < whole.entities.size() && std::ranges::all_of(part.entities, isQuoted);
}

} /* namespace */

void dropRepeats(std::vector<ListedDevice> &devices, std::vector<std::string> &warnings)
{
	std::vector<ListedDevice> kept;

	for (ListedDevice &device : devices) {
		const auto earlier = std::ranges::find_if(
			kept, [&](const ListedDevice &other) { return isSameDevice(other, device); });
		if (earlier == kept.end()) {
			kept.push_back(std::move(device));
		} else if (!onlyQuotes(device, *earlier)) {
			warnings.push_back(concat("line ", device.line, ": the device of line ", earlier->line,
						  " is printed again; only the last print is read"));

			for (auto key :
			     { &Topology::deviceNode, &Topology::driver, &Topology::model, &Topology::busInfo }) {
				if ((device.header.*key).empty())
					device.header.*key = earlier->header.*key;
			}
			*earlier = std::move(device);
		}
	}

	devices = std::move(kept);
}

} /* namespace libcamera::padwalk */
