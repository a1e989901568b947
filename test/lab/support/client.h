/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A program's use of one camera, through libcamera's public API alone
 */

#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include <libcamera/camera.h>
#include <libcamera/camera_manager.h>
#include <libcamera/framebuffer_allocator.h>

#include "board.h"

namespace libcamera::padwalk::lab {

/* Started on first use. A process can have only one. */
CameraManager &manager();
void closeManager();

/* Null unless the \a board has a camera whose id has \a part in it. */
std::shared_ptr<Camera> findCamera(const Board &board, const std::string &part = {});

/* Failures throw, except where a function returns libcamera's own code. */
class Client
{
public:
	struct Wanted {
		PixelFormat format;
		Size size;
	};

	using Prepare = std::function<void(ControlList &controls)>;

	/* Emulated machines can be very slow. */
	static constexpr std::chrono::milliseconds kPatience = std::chrono::seconds(60);

	explicit Client(std::shared_ptr<Camera> camera);
	explicit Client(const Board &board, const std::string &part = {}) : Client(findCamera(board, part)) {}
	~Client();

	Camera &camera() { return *camera_; }
	CameraConfiguration &config() { return *config_; }
	const StreamConfiguration &stream(unsigned int index = 0) const { return config_->at(index); }

	/* Generates a configuration for the streams, without validating it. */
	CameraConfiguration &generate(const std::vector<Wanted> &streams);
	/* Configures with config(), and allocates buffers. */
	int configureUnchecked();
	/* The streams must validate unchanged. */
	void configure(const std::vector<Wanted> &streams);

	/*
	 * Queues a request for each set of buffers, or \a count of them, each
	 * with the controls that \a prepare sets.
	 */
	int startUnchecked(const ControlList *controls = nullptr, unsigned int count = 32, const Prepare &prepare = {});
	void start(const ControlList *controls = nullptr, unsigned int count = 32, const Prepare &prepare = {});
	/* Returns the requests that were not yet taken; they last until the next start. */
	std::deque<Request *> stop();

	/* Null if none completes in time. */
	Request *wait(std::chrono::milliseconds patience = kPatience);
	int requeue(Request *request, const ControlList &controls = {});
	/* The same, with a buffer of each stream whose bit is set. */
	void requeue(Request *request, const ControlList &controls, unsigned int streams);
	/* Requeues the last request, and waits for one with whole frames. */
	Request &frame(const ControlList &controls = {});
	/* The last of \a count frames. */
	Request &skip(unsigned int count);

	FrameBuffer *buffer(size_t index) const { return allocator_->buffers(stream().stream()).at(index).get(); }
	size_t requestCount() const { return requests_.size(); }

private:
	void completed(Request *request);

	std::shared_ptr<Camera> camera_;
	std::unique_ptr<CameraConfiguration> config_;
	std::unique_ptr<FrameBufferAllocator> allocator_;
	std::vector<std::unique_ptr<Request>> requests_;
	Request *last_ = nullptr;

	std::mutex mutex_;
	std::condition_variable completion_;
	std::deque<Request *> completed_;
};

/* Whether the \a condition comes true in time. */
bool eventually(const std::function<bool()> &condition);

} /* namespace libcamera::padwalk::lab */
