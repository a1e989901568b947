/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What is set up on a device at one moment
 */

#include "apps/padwalk/dump/state.h"

#include <linux/media-bus-format.h>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

uint32_t CodeNames::add(const std::string &name)
{
	for (auto code = static_cast<uint32_t>(std::hash<std::string>()(name));; code++) {
		if (names.try_emplace(code | 1U << 31, name).first->second == name)
			return code | 1U << 31;
	}
}

std::string CodeNames::name(uint32_t code) const
{
	return names.contains(code) ? names.at(code) : code ? busCodeName(code) : "unknown";
}

std::string CodeNames::text(const BusFormat &format) const
{
	return name(format.code) + concat(format).substr(busCodeName(format.code).size());
}

const BusFormat *DeviceState::format(const StreamRef &where) const
{
	const auto entry = pads.find(where);
	return entry != pads.end() ? &entry->second : nullptr;
}

const BusFormat *DeviceState::firstFormat(const PadRef &pad) const
{
	const auto entry = pads.lower_bound({ pad });
	return entry != pads.end() && entry->first.pad == pad ? &entry->second : nullptr;
}

bool DeviceState::carriesMetadata(const PadRef &pad) const
{
	for (auto entry = pads.lower_bound({ pad }); entry != pads.end() && entry->first.pad == pad; ++entry) {
		if (!isMetadata(entry->second))
			return false;
	}

	return firstFormat(pad);
}

bool isMetadata(const BusFormat &format)
{
	/* Embedded data is a few long lines. */
	constexpr unsigned int kMostLines = 8;
	const bool opaque = !format.code || CodeNames::isForeign(format.code) || format.code == MEDIA_BUS_FMT_FIXED;

	return isMetadata(format.code) || (opaque && format.size.height && format.size.height <= kMostLines) ||
	       (format.code == MEDIA_BUS_FMT_FIXED && format.size.isNull());
}

Topology pictureGraph(Topology topology, const DeviceState &state)
{
	for (Link &link : topology.links)
		link.unusable |= state.carriesMetadata(link.source);
	return topology;
}

} /* namespace libcamera::padwalk */
