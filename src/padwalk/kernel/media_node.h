/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A media controller device node
 */

#pragma once

#include <memory>
#include <optional>
#include <string>
#include <sys/types.h>

#include "padwalk/graph/topology.h"
#include "padwalk/kernel/kernel.h"

namespace libcamera::padwalk {

/* An open media controller device. */
class MediaNode
{
public:
	static Result<MediaNode> open(Kernel &kernel, const std::string &node);

	Result<std::string> driver();
	/* Opens each video node for a moment, to tell what it is for. */
	Result<Topology> topology();
	/* Updates Link::enabled. Fails if a link is gone. */
	Status refreshLinks(Topology &topology);

	Status setLink(Topology &topology, unsigned int link, bool enable);

	/*
	 * Takes the lock that libcamera holds while a camera is acquired. It
	 * lasts until the process closes any descriptor of this node.
	 */
	Status lock();

	/* The same for single bytes, each of which excludes lock() in other processes. */
	bool lockByte(int64_t offset);
	void unlockBytes(int64_t offset, int64_t count);
	/* The other process that has locked the byte. Zero stands for one in another namespace. */
	std::optional<pid_t> lockerOf(int64_t offset);

private:
	MediaNode(Kernel &kernel, std::string node, std::unique_ptr<DeviceFile> file);

	Kernel *kernel_;
	std::string node_;
	std::unique_ptr<DeviceFile> file_;
};

} /* namespace libcamera::padwalk */
