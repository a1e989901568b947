/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * All that is known of a system's media devices, as plain values
 */

#pragma once

#include <string>
#include <vector>

#include "apps/padwalk/dump/state.h"
#include "padwalk/explore/explore.h"
#include "padwalk/plan/planner.h"
#include "padwalk/processor/known_processors.h"

namespace libcamera::padwalk {

struct EnumeratedSize {
	SizeRange sizes;
	/* Asked for discrete sizes only. */
	Intervals intervals;

	bool operator==(const EnumeratedSize &) const = default;
};

struct EnumeratedFormat {
	/* A bus code on a subdev, a fourcc on a video node. */
	uint32_t code = 0;
	std::vector<EnumeratedSize> sizes;

	bool operator==(const EnumeratedFormat &) const = default;
};

/* What a pad, or a video node as its pad 0, lists. */
struct Enumeration {
	PadRef pad;
	std::vector<EnumeratedFormat> formats;
	/* Why the list is incomplete. */
	std::string problem;

	bool operator==(const Enumeration &) const = default;
};

struct Device : ExploredDevice {
	DeviceState state;
	std::vector<Enumeration> activeEnumerations;
	std::vector<Enumeration> tryEnumerations;
};

struct UnreadableDevice {
	std::string node;
	Error error;
};

/* The processors of the padwalk that made a report. */
struct Software {
	Processors processors() const
	{
		return convert && debayer ? knownProcessors() : knownProcessors().first(convert);
	}

	bool convert = false;
	bool debayer = false;
};

struct Inventory {
	std::vector<Device> devices;
	std::vector<UnreadableDevice> unreadable;
	Software software;
};

} /* namespace libcamera::padwalk */
