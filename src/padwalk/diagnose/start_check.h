/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the kernel would say to VIDIOC_STREAMON
 */

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "padwalk/dump/state.h"
#include "padwalk/graph/link_check.h"
#include "padwalk/graph/paths.h"

namespace libcamera::padwalk {

struct Finding {
	/* Unset for a pad that has no link at all. */
	std::optional<unsigned int> link;
	/* Besides those of checkLink(), the attribute may be "link" or "route". */
	Mismatch mismatch;
	std::string message;
	/* A shell command; empty if none would help. */
	std::string remedy;
};

struct Verdict {
	unsigned int node = 0;
	/* Enabled links lead from the source to the node. */
	bool linked = false;
	std::vector<Finding> findings;
	/* The links at which a format is not known. */
	std::vector<unsigned int> unchecked;
};

/*
 * A verdict for each node that \a source is linked to. If there is none, one
 * for the node that takes the fewest changes. Only \a node, if that is given.
 */
std::vector<Verdict> checkStart(const Topology &topology, const DeviceState &state, unsigned int source,
				std::optional<unsigned int> node = {});

} /* namespace libcamera::padwalk */
