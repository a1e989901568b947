/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The paths that take the fewest changes to a device
 */

#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "apps/padwalk/diagnose/evidence.h"
#include "padwalk/graph/paths.h"

namespace libcamera::padwalk {

/* What it takes to send a source's images along a path, weightiest first. */
struct PathCost {
	/* Disabled links that a quirk says lead nowhere. */
	unsigned int deadLinks = 0;
	/* Working routes of other sources that have to go. */
	unsigned int displaced = 0;
	unsigned int routes = 0;
	unsigned int links = 0;
	/* Subdevs that may not lead from the one pad to the other. */
	unsigned int doubts = 0;

	bool isLinked() const { return !routes && !links; }

	auto operator<=>(const PathCost &) const = default;
};

enum class Crossing {
	Open,
	/* The subdev shows no routes, and seems to pair its inputs with its outputs in another way. */
	Unlikely,
	/* It shows no routes, and one of the pads lacks the format that its neighbour has. */
	WithoutFormat,
};

/* The ways from one sink pad to each source pad of its subdev. */
class Crossings
{
public:
	Crossings(const Evidence &evidence, const PadRef &sink);

	Crossing to(unsigned int sourcePad) const;

private:
	const DeviceState &state_;
	PadRef sink_;
	/* Those that show a picture's format. Left empty if every crossing is open. */
	std::vector<unsigned int> sinks_;
	std::vector<unsigned int> sources_;
};

/* Whether the routes that are known lead a source's images along all of the \a path. */
bool isRouted(const Evidence &evidence, const Path &path);

/* The routes that would. */
PathRouting routingOf(const Evidence &evidence, const Path &path);

/* The enabled links that must make way for \a link. */
std::vector<unsigned int> rivalsOf(const Evidence &evidence, unsigned int link);

/*
 * The cheapest path from a source to each capture node, or only to \a node,
 * cheapest first. Those that need new routes are left out if one needs none.
 */
std::vector<std::pair<PathCost, Path>> cheapestPaths(const Evidence &evidence, unsigned int source,
						     std::optional<unsigned int> node = {},
						     const std::function<bool(unsigned int entity)> &avoid = {});

/* Unset if no path leads to \a node. */
std::optional<Path> nearestPath(const Evidence &evidence, unsigned int source, std::optional<unsigned int> node = {});

/* The link that feeds \a entity parameters from memory, which makes it an ISP. */
std::optional<unsigned int> parameterLink(const Evidence &evidence, unsigned int entity);
/* The same, if a quirk says that it gives no frames without them. */
std::optional<unsigned int> neededParameters(const Evidence &evidence, unsigned int entity);

} /* namespace libcamera::padwalk */
