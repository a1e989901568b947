/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The events at the start of each frame
 */

#pragma once

#include <memory>

#include <libcamera/base/event_notifier.h>
#include <libcamera/base/signal.h>

#include "padwalk/explore/capabilities.h"
#include "padwalk/kernel/frame_sync.h"
#include "padwalk/kernel/handles.h"

namespace libcamera::padwalk {

/* Listens to the first subdev on a path that sends V4L2_EVENT_FRAME_SYNC, or else to its video node. */
class FrameStartEvents
{
public:
	FrameStartEvents() = default;
	FrameStartEvents(Handles &handles, const PathConfig &pathConfig, unsigned int node);

	/* The events wait in the kernel from start() until listen(). */
	void start();
	void listen();
	void stop();

	Signal<const FrameSync &> frameStarted;

private:
	void takeEvents();

	/* A file of its own, as events belong to the file that subscribed. */
	std::unique_ptr<DeviceFile> file_;
	std::unique_ptr<EventNotifier> notifier_;
};

} /* namespace libcamera::padwalk */
