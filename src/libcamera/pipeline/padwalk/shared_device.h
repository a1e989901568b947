/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the cameras of one media device have in common
 */

#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>

#include "padwalk/explore/quirks.h"
#include "padwalk/kernel/media_node.h"
#include "padwalk/plan/setup.h"

#include "ipa_proxy.h"
#include "processor_module.h"

namespace libcamera::padwalk {

/* What the cameras of one media device have in common. */
struct SharedDevice {
	Kernel &kernel;
	Topology topology;
	Quirks quirks;
	IpaLoader loadIpa;
	ProcessorFactory createProcessor;
	/* For each ControlJournal and RestingPointStore. It must be emptied at boot, when the controls are. */
	std::string journalDirectory;
	std::vector<std::string> settingsPaths;

	/* Open while any camera is acquired, or another handler holds the device. */
	std::optional<MediaNode> media;
	/* Of all cameras, by their source. */
	std::map<unsigned int, std::shared_ptr<const Planner>> planners;
	/* Of the configured cameras, by their source. */
	std::map<unsigned int, Setup> setups;
	/* What other processes have reserved, as of the last configure(). */
	std::map<unsigned int, Setup> foreignSetups;
};

} /* namespace libcamera::padwalk */
