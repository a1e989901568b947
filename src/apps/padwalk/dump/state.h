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

/* What a driver or a dump does not tell is left out. */
struct DeviceState {
	/* A code of zero is one without a name. */
	std::map<StreamRef, BusFormat> pads;
	std::map<StreamRef, Selections> selections;
	std::map<unsigned int, SignalState> signals;
	std::map<unsigned int, NodeFormat> nodes;
	/* The fourccs that a node lists for the bus code that feeds it. */
	std::map<unsigned int, std::vector<uint32_t>> fourccsForInput;
	RoutingTables routes;

	bool fromDump = false;
	/* The entities that the dump shows in part, or only names. */
	std::set<unsigned int> cutOff;

	/* Null if it is not known. */
	const BusFormat *format(const StreamRef &where) const;
	/* That of the pad's first stream, or null. */
	const BusFormat *firstFormat(const PadRef &pad) const;
	/* The pad has formats, and none is that of a picture. */
	bool carriesMetadata(const PadRef &pad) const;
};

/* Also for the codes that a dump shows as "unknown" or "FIXED". */
bool isMetadata(const BusFormat &format);

/* The \a topology, with the links that carry only metadata marked as unusable. */
Topology pictureGraph(Topology topology, const DeviceState &state);

} /* namespace libcamera::padwalk */
