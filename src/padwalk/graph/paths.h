/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Sources and their paths to memory, found by structure alone
 */

#pragma once

#include <set>
#include <string>
#include <vector>

#include "padwalk/graph/topology.h"

namespace libcamera::padwalk {

/* A way from a source to an image capture node. */
struct Path {
	/* Empty when the video node is its own source. */
	std::vector<unsigned int> links;
	unsigned int node = 0;

	/* From the source to the node. */
	std::vector<unsigned int> entities(const Topology &topology) const;
	std::set<PadRef> pads(const Topology &topology) const;
	/* "'sensor':0 -> 0:'csi':1 -> 0:'dma'" */
	std::string toString(const Topology &topology) const;

	bool operator==(const Path &) const = default;
};

struct Source {
	unsigned int entity = 0;
	/*
	 * Paths that between them touch every pad on the way to any node,
	 * shortest first. Their number grows with the graph, while that of
	 * all paths grows exponentially.
	 */
	std::vector<Path> paths;
};

struct PassedOver {
	/* Unset when the reason concerns the whole device. */
	std::optional<unsigned int> entity;
	std::string reason;
	/* There is a source, but it cannot be used. Reports do not keep it. */
	bool hidesCamera = false;
};

struct SourceSearch {
	std::vector<Source> sources;
	std::vector<PassedOver> passedOver;
};

/* A subdev that is a source unless another one feeds it. */
bool makesImages(const Entity &entity);

/* Of a source: it lies inside a receiver, and is no sensor or decoder. */
bool isPatternGenerator(const Entity &entity);

/* Pattern generators come last. */
SourceSearch findSources(const Topology &topology);

/* What Source::paths would be if the \a avoid pads did not exist. */
std::vector<Path> coveringPaths(const Topology &topology, unsigned int source, const std::set<PadRef> &avoid = {});

/* Source::paths, followed by other paths until there are \a limit in all. */
std::vector<Path> allPaths(const Topology &topology, const Source &source, unsigned int limit);

} /* namespace libcamera::padwalk */
