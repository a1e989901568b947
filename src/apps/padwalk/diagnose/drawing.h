/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Media graphs in Graphviz's language
 */

#pragma once

#include <map>
#include <string>
#include <vector>

#include "padwalk/graph/topology.h"

namespace libcamera::padwalk {

struct Drawing {
	const Topology *topology;
	/* The chosen links, each with what it carries. */
	std::map<unsigned int, std::string> marked;
	/* What is written under an entity's name. */
	std::map<unsigned int, std::string> notes;
};

std::string toDot(const std::vector<Drawing> &drawings);

} /* namespace libcamera::padwalk */
