/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the output of media-ctl -p says, before its names are resolved
 */

#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "apps/padwalk/dump/state.h"
#include "padwalk/base/result.h"

#include "paste.h"

namespace libcamera::padwalk {

struct ListedName {
	std::string text;
	/* A line break stood for one of its spaces, or for nothing. */
	bool wrapped = false;
};

/* A link as one of its two ends lists it. */
struct ListedLink {
	unsigned int line = 0;
	unsigned int pad = 0;
	bool outgoing = false;
	ListedName peer;
	unsigned int peerPad = 0;
	bool enabled = false;
	bool immutable = false;
	bool dynamic = false;
};

struct ListedEntity {
	unsigned int line = 0;
	uint32_t id = 0;
	ListedName name;
	unsigned int padCount = 0;
	unsigned int linkCount = 0;

	std::string type;
	std::string subtype;
	/* MEDIA_ENT_FL_* */
	uint32_t flags = 0;
	std::string deviceNode;
	/* Set if it shows DV timings or their limits. */
	std::optional<SignalState> signal;

	std::map<unsigned int, Pad> pads;
	std::map<PadStream, BusFormat> formats;
	std::map<PadStream, Selections> selections;
	std::vector<ListedLink> links;
	std::optional<RoutingTable> routes;

	bool isComplete() const { return pads.size() >= padCount && links.size() >= linkCount; }
};

struct ListedDevice {
	unsigned int line = 0;
	/* The description of the device, without entities or links. */
	Topology header;
	std::vector<ListedEntity> entities;
	/* Their indices. */
	std::map<uint32_t, size_t> byId;
	/* Old versions of media-ctl never print the field order. */
	bool showsFields = false;
	CodeNames foreignCodes;
};

/* Errors and \a warnings start with "line N: ". */
Result<std::vector<ListedDevice>> parseListing(const std::vector<PastedLine> &lines,
					       std::vector<std::string> &warnings);

} /* namespace libcamera::padwalk */
