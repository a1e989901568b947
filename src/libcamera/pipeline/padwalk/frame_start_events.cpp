/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The events at the start of each frame
 */

#include "frame_start_events.h"

#include "padwalk/kernel/limits.h"

namespace libcamera::padwalk {

FrameStartEvents::FrameStartEvents(Handles &handles, const PathConfig &pathConfig, unsigned int node)
{
	std::vector<unsigned int> entities;
	for (const SubdevConfig &config : pathConfig.subdevs)
		entities.push_back(config.entity);
	entities.push_back(node);

	for (unsigned int entity : entities) {
		Result<std::unique_ptr<DeviceFile>> file =
			handles.kernel().open(handles.topology().entities[entity].deviceNode);
		if (!file || !setFrameSyncEnabled(**file, true))
			continue;

		file_ = std::move(*file);
		notifier_ = std::make_unique<EventNotifier>(file_->fd(), EventNotifier::Exception);
		notifier_->activated.connect(this, &FrameStartEvents::takeEvents);
		stop();
		return;
	}
}

void FrameStartEvents::start()
{
	if (file_)
		setFrameSyncEnabled(*file_, true);
}

void FrameStartEvents::listen()
{
	if (!file_)
		return;

	notifier_->setEnabled(true);
	takeEvents();
}

void FrameStartEvents::stop()
{
	if (!file_)
		return;

	notifier_->setEnabled(false);
	setFrameSyncEnabled(*file_, false);
}

void FrameStartEvents::takeEvents()
{
	for (unsigned int i = 0; i < limits::kAttempts; i++) {
		const Result<FrameSync> event = takeFrameSync(*file_);
		if (!event) {
			/* A file that has failed stays readable. */
			notifier_->setEnabled(event.code() == -ENOENT);
			return;
		}
		frameStarted.emit(*event);
	}
}

} /* namespace libcamera::padwalk */
