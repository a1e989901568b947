/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One way across a subdev, and how its driver takes to TRY
 */

#pragma once

#include <optional>
#include <vector>

#include "padwalk/explore/capabilities.h"
#include "padwalk/kernel/subdev.h"

namespace libcamera::padwalk {

struct Hop {
	Subdev &subdev;
	const Topology &topology;
	PadRef sink;
	/* Unset at the end of an idle branch. */
	std::optional<unsigned int> sourcePad;
	bool insideSensor = false;
};

/* How far a driver's TRY replies can be believed. */
struct Conduct {
	/* The source pad follows the sink pad. */
	bool propagates = false;
	/* The source pad takes anything, possible or not. */
	bool credulous = false;
	bool crops = false;
	bool composes = false;
	bool cropsSource = false;
	/* It has cut a border off a selection of the whole picture. */
	bool trims = false;
	/* What the sink pad listed, if it was asked. */
	std::vector<uint32_t> sinkCodes;
};

/* The hop must have a source pad, and its sink pad must take \a input. */
Result<Conduct> learnConduct(const Hop &hop, const BusFormat &input);

/* Selections outlive a change of format in some drivers, so this has all of them. */
Stage fullStage(const Hop &hop, const Conduct &conduct, const BusFormat &input);

/* The size that is left after the last selection. */
Size selectedSize(const Stage &stage);

/*
 * Tries the selections of \a stage, replaces them with the replies, and returns
 * what the source pad has then. May fail with EPIPE instead, if a selection that
 * is less than the whole picture is not granted.
 */
Result<BusFormat> trySelections(const Hop &hop, const Conduct &conduct, Stage &stage);

} /* namespace libcamera::padwalk */
