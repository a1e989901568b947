/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * V4L2_EVENT_FRAME_SYNC
 */

#include "padwalk/kernel/frame_sync.h"

#include <linux/videodev2.h>

namespace libcamera::padwalk {

bool setFrameSyncEnabled(DeviceFile &file, bool enable)
{
	v4l2_event_subscription subscription = {};
	subscription.type = V4L2_EVENT_FRAME_SYNC;
	return file.ioctl(enable ? VIDIOC_SUBSCRIBE_EVENT : VIDIOC_UNSUBSCRIBE_EVENT, &subscription) == 0;
}

Result<FrameSync> takeFrameSync(DeviceFile &file)
{
	v4l2_event event = {};
	if (const int ret = file.ioctl(VIDIOC_DQEVENT, &event); ret < 0)
		return Error{ ret };

	const auto seconds = static_cast<uint64_t>(event.timestamp.tv_sec);
	return FrameSync{ event.u.frame_sync.frame_sequence, seconds * 1000000000 + event.timestamp.tv_nsec };
}

} /* namespace libcamera::padwalk */
