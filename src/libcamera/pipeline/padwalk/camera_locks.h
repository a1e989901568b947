/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Shares the cameras of one media device among processes
 */

#pragma once

#include <map>
#include <memory>

#include <libcamera/base/class.h>

#include "padwalk/kernel/media_node.h"
#include "padwalk/plan/setup.h"

/*
 * libcamera's handlers lock the whole media node. padwalk locks a byte of it for each
 * camera that is acquired, and for each pad that is configured. Any of them excludes
 * those handlers in other processes, and the kernel drops them when a process dies.
 */
namespace libcamera::padwalk {

/* Fails with EBUSY, and names the process that has the camera or the whole device. */
Status lockCamera(MediaNode &media, const Topology &topology, unsigned int source);
/* With its path. */
void unlockCamera(MediaNode &media, const Topology &topology, unsigned int source);

/* These three need the ConfigurationLock. */
void lockPath(MediaNode &media, const Topology &topology, unsigned int source, const Setup &setup);
void unlockPath(MediaNode &media, const Topology &topology, unsigned int source);
/* The pads and links that other processes have locked for the sources of those \a cameras. */
std::map<unsigned int, Setup> foreignPaths(MediaNode &media, const Topology &topology,
					   const std::map<unsigned int, std::shared_ptr<const Planner>> &cameras);

/* Lets one process at a time choose a path and write to the device. It waits some seconds for its turn. */
class ConfigurationLock
{
public:
	explicit ConfigurationLock(MediaNode &media);
	~ConfigurationLock();

	bool isHeld() const { return held_; }

private:
	LIBCAMERA_DISABLE_COPY_AND_MOVE(ConfigurationLock)

	MediaNode &media_;
	bool held_;
};

} /* namespace libcamera::padwalk */
