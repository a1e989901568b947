/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Sorts a client's controls by who carries them out
 */

#pragma once

#include <map>
#include <optional>
#include <set>

#include <libcamera/control_ids.h>
#include <libcamera/controls.h>

#include "duration_limits.h"

namespace libcamera::padwalk {

/* The controls of one request. Each is in one list, and has its proper type. */
struct RoutedControls {
	/* For the source's driver. Nobody knows which frame they reach. */
	ControlList source{ controls::controls };
	/* For the algorithms, ahead of the frame, which waits for them. */
	ControlList exposure{ controls::controls };
	/* For the algorithms, once the frame is captured. */
	ControlList colour{ controls::controls };
	/* For the crop and the processor. */
	ControlList picture{ controls::controls };

	/* Frames are dropped for these if the source cannot meet them. */
	std::optional<DurationLimits> durations;
};

/* Knows the controls of a configuration, and the one owner of each. */
class ControlRouter
{
public:
	using Owner = ControlList RoutedControls::*;

	/* A control that has an owner already keeps it. */
	void add(const ControlInfoMap::Map &controls, Owner owner);
	const ControlInfoMap::Map &info() const { return info_; }

	/* Leaves out what has no owner, or a value of the wrong type. */
	RoutedControls split(const ControlList &controls);

private:
	struct Route {
		const ControlId *id;
		Owner owner;
	};

	ControlInfoMap::Map info_;
	std::map<unsigned int, Route> routes_;
	std::set<unsigned int> refused_;
};

/* Writes the values of \a from into \a to, but for the control \a except. */
void overwrite(ControlList &to, const ControlList &from, const ControlId *except = nullptr);

} /* namespace libcamera::padwalk */
