/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Hands completed requests from the thread of libcamera to that of the tool
 */

#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>

#include <libcamera/framebuffer.h>
#include <libcamera/request.h>

namespace libcamera::padwalk {

/* Collects the requests that a camera completes, for the thread that waits. */
class Completions
{
public:
	void add(Request *request)
	{
		const std::lock_guard lock(mutex_);
		requests_.push_back(request);
		changed_.notify_one();
	}

	/* A buffer that the driver refuses is cancelled at once, but its request waits its turn. */
	void addBuffer([[maybe_unused]] Request *request, FrameBuffer *buffer)
	{
		if (buffer->metadata().status == FrameMetadata::FrameCancelled)
			refused_ = true;
	}

	bool refused() const { return refused_; }

	/* Null if none comes in time. */
	Request *next(std::chrono::seconds patience)
	{
		std::unique_lock lock(mutex_);
		if (!changed_.wait_for(lock, patience, [this] { return !requests_.empty(); }))
			return nullptr;

		Request *request = requests_.front();
		requests_.pop_front();
		return request;
	}

private:
	std::mutex mutex_;
	std::condition_variable changed_;
	std::deque<Request *> requests_;
	std::atomic<bool> refused_ = false;
};

} /* namespace libcamera::padwalk */
