/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What else the kernel takes into a pipeline besides its path
 */

#pragma once

#include <vector>

#include "padwalk/graph/topology.h"

namespace libcamera::padwalk {

/*
 * Links that branch off the \a used ones and cannot be switched off, as they
 * are immutable or their pad must be connected. The kernel validates them
 * although they carry nothing. Each comes after the link that feeds it.
 */
std::vector<unsigned int> idleLinks(const Topology &topology, const std::vector<unsigned int> &used);

/* The mutable links that would compete with the \a kept ones or extend them. */
std::vector<unsigned int> competingLinks(const Topology &topology, const std::vector<unsigned int> &kept);

/*
 * Enabled links, besides the \a kept ones, into entities that \a source could
 * reach and that no other source feeds. Some drivers wait for every video node
 * that has an enabled link.
 */
std::vector<unsigned int> strayLinks(const Topology &topology, unsigned int source,
				     const std::vector<unsigned int> &kept);

} /* namespace libcamera::padwalk */
