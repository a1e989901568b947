/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What was found on one path, and what repairs it
 */

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "padwalk/graph/link_check.h"
#include "padwalk/graph/paths.h"

namespace libcamera::padwalk {

struct Fault {
	/*
	 * Besides those of mismatches(), the attribute may be "link", "route",
	 * "crop", "colorspace", "signal" or "timings".
	 */
	Mismatch mismatch;
	std::string message;
};

/* What is wrong at one place. */
struct Finding {
	/* Unset for a pad that has no link at all. */
	std::optional<unsigned int> link;
	std::vector<Fault> faults;
	/* For a shell, after those of the findings before; none if no command would help. */
	std::vector<std::string> commands;
	/* They repair only what follows from it. */
	bool remains = false;
};

/* What is no fault, or cannot be told. */
struct Note {
	std::string message;
	/* They tell, or they repair it if it is a fault after all. */
	std::vector<std::string> commands;
};

struct Verdict {
	unsigned int source = 0;
	Path path;
	/* Enabled links and routes lead from the source to the node. */
	bool linked = true;
	/* A note leaves open whether the stream would start. */
	bool undecided = false;
	std::vector<Finding> findings;
	std::vector<Note> notes;
	/* The links at which a format is not known. */
	std::vector<unsigned int> unchecked;
};

} /* namespace libcamera::padwalk */
