/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Leaves a device as it was found, also when the user interrupts
 */

#include "borrowed_device.h"

#include <atomic>
#include <signal.h>

namespace libcamera::padwalk {

namespace {

std::atomic<bool> interruptedBySignal = false;

} /* namespace */

Result<Snapshot> rememberDevice(Topology topology)
{
	Result<MediaNode> media = MediaNode::open(Kernel::system(), topology.deviceNode);
	Status status = media ? media->lock() : media.error();
	if (status.ok())
		status = media->refreshLinks(topology);
	if (!status.ok())
		return status.error();

	std::set<unsigned int> entities;
	for (unsigned int i = 0; i < topology.entities.size(); i++)
		entities.insert(i);

	Handles handles(Kernel::system(), topology);
	return takeSnapshot(handles, entities);
}

Status restoreDevice(Topology topology, const Snapshot &snapshot)
{
	Result<MediaNode> media = MediaNode::open(Kernel::system(), topology.deviceNode);
	Handles handles(Kernel::system(), topology);
	const Status status = media ? restoreSnapshot(*media, topology, handles, snapshot) : media.error();
	return status.ok()
		       ? status
		       : failure(status.code(), "cannot restore ", topology.deviceNode, ": ", status.error().message);
}

void catchInterruptions()
{
	struct sigaction action = {};
	action.sa_handler = [](int) { interruptedBySignal = true; };
	action.sa_flags = SA_RESTART;

	for (int signal : { SIGINT, SIGTERM, SIGHUP, SIGPIPE })
		sigaction(signal, &action, nullptr);
}

bool isInterrupted()
{
	return interruptedBySignal;
}

} /* namespace libcamera::padwalk */
