/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What is set up on a device at one moment
 */

#include "apps/padwalk/dump/state.h"

#include <linux/media-bus-format.h>

namespace libcamera::padwalk {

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
	const bool opaque = !format.code || format.code == MEDIA_BUS_FMT_FIXED;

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
