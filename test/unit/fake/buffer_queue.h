/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The buffers of a fake video node, for libcamera's V4L2VideoDevice
 */

#pragma once

#include <chrono>
#include <deque>
#include <optional>
#include <stdint.h>

#include <linux/videodev2.h>

#include <libcamera/base/unique_fd.h>

#include "padwalk/kernel/kernel.h"

namespace libcamera::padwalk::fake {

/*
 * libcamera streams through a descriptor of its own. Each queue therefore has a
 * pipe, which is readable while a frame waits, and the test program's ioctl()
 * hands the calls on that pipe to the queue's file.
 */
class BufferQueue
{
public:
	explicit BufferQueue(DeviceFile &file);
	~BufferQueue();

	int fd() const { return readEnd_.get(); }

	/* Unset for a \a request that does not concern buffers. */
	std::optional<int> ioctl(unsigned long request, void *argument, uint32_t frameSize);
	/* Fills the oldest queued buffer with \a value. False if there is none. */
	bool capture(uint8_t value, uint32_t flags, std::chrono::microseconds period);
	/* A frame passes without a buffer. */
	void drop(std::chrono::microseconds period);

private:
	UniqueFD readEnd_;
	UniqueFD writeEnd_;

	bool streaming_ = false;
	uint32_t sequence_ = 0;
	std::chrono::microseconds time_{};
	std::deque<v4l2_buffer> queued_;
	std::deque<v4l2_buffer> done_;
};

} /* namespace libcamera::padwalk::fake */
