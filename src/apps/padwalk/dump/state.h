/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What is set up on a device at one moment
 */

#pragma once

#include <map>
#include <set>
#include <vector>

#include "padwalk/base/formats.h"
#include "padwalk/graph/routing.h"

namespace libcamera::padwalk {

struct Selections {
	std::optional<Rectangle> cropBounds;
	std::optional<Rectangle> crop;
	std::optional<Rectangle> compose;

	bool operator==(const Selections &) const = default;
};

/* At an HDMI bridge or an analogue decoder. */
struct SignalState {
	/* Set without a usable signal. */
	std::string problem;
	/* The sizes of the DV timings. */
	std::optional<Size> detected;
	std::optional<Size> configured;

	bool operator==(const SignalState &) const = default;
};

/* Bus codes that a dump names and padwalk does not know, by the numbers that stand in for them. */
struct CodeNames {
	static bool isForeign(uint32_t code) { return code >> 31; }

	uint32_t add(const std::string &name);
	/* For any code. */
	std::string name(uint32_t code) const;
	std::string text(const BusFormat &format) const;

	std::map<uint32_t, std::string> names;
};

/* A message of the kernel that it would not start, pasted beside a dump. */
struct Complaint {
	std::string text;
	/* Both are unset if it does not tell where. */
	std::optional<unsigned int> link;
	std::optional<PadRef> pad;
};

/* What a driver or a dump does not tell is left out. */
struct DeviceState {
	/* A code of zero is one that a dump shows as "unknown". */
	std::map<StreamRef, BusFormat> pads;
	CodeNames foreignCodes;
	std::map<StreamRef, Selections> selections;
	std::map<unsigned int, SignalState> signals;
	std::map<unsigned int, NodeFormat> nodes;
	/* The fourccs that a node lists for the bus code that feeds it. */
	std::map<unsigned int, std::vector<uint32_t>> fourccsForInput;
	RoutingTables routes;

	bool fromDump = false;
	/* The entities that the dump shows in part, or only names. */
	std::set<unsigned int> cutOff;
	std::vector<Complaint> complaints;

	/* Null if it is not known. */
	const BusFormat *format(const StreamRef &where) const;
	/* That of the pad's first stream, or null. */
	const BusFormat *firstFormat(const PadRef &pad) const;
	/* The pad has formats, and none is that of a picture. */
	bool carriesMetadata(const PadRef &pad) const;
};

/* Also for the codes that a dump shows as "unknown", "FIXED" or by a foreign name. */
bool isMetadata(const BusFormat &format);

/* The \a topology, with the links that carry only metadata marked as unusable. */
Topology pictureGraph(Topology topology, const DeviceState &state);

} /* namespace libcamera::padwalk */
