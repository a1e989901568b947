/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The open subdevs and video nodes of one media device
 */

#pragma once

#include <map>

#include "padwalk/kernel/controls.h"
#include "padwalk/kernel/subdev.h"
#include "padwalk/kernel/video_node.h"

namespace libcamera::padwalk {

/* Opens each entity on first use, and closes them all when destroyed. */
class Handles
{
public:
	Handles(Kernel &kernel, const Topology &topology) : kernel_(kernel), topology_(topology) {}

	Kernel &kernel() const { return kernel_; }
	const Topology &topology() const { return topology_; }

	Result<Subdev *> subdev(unsigned int entity);
	Result<VideoNode *> node(unsigned int entity);
	/* Either of the two. */
	Result<DeviceFile *> file(unsigned int entity);

	/* Frees its buffer queue, whatever has failed. The next use opens it again. */
	void closeNode(unsigned int entity) { nodes_.erase(entity); }

	Result<BusFormat> activeFormat(const StreamRef &where);
	/* Those of a subdev or a node that padwalk has a use for. */
	Result<DeviceControls> controls(unsigned int entity);

	/* The frame interval of a subdev or a node, after setting \a wanted if given. */
	Result<Interval> interval(const PadRef &pad, const std::optional<Interval> &wanted = {});

private:
	Kernel &kernel_;
	const Topology &topology_;
	std::map<unsigned int, Subdev> subdevs_;
	std::map<unsigned int, VideoNode> nodes_;
};

} /* namespace libcamera::padwalk */
