/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Keeps the requests of a configured camera going
 */

#pragma once

#include <libcamera/camera.h>
#include <libcamera/control_ids.h>
#include <libcamera/framebuffer_allocator.h>

#include "padwalk/base/result.h"

#include "completions.h"

namespace libcamera::padwalk {

class Streaming
{
public:
	/* The \a camera must be acquired. */
	explicit Streaming(std::shared_ptr<Camera> camera) : camera_(std::move(camera)), allocator_(camera_) {}
	~Streaming();

	/* Configures, and queues a request for each set of buffers. */
	Status start(CameraConfiguration &config, const ControlList &controls = ControlList(controls::controls));
	/* Queues the last one again. Fails with ETIMEDOUT, or with EPIPE if the stream has not started or has ended. */
	Result<Request *> next(std::chrono::seconds patience);

private:
	std::shared_ptr<Camera> camera_;
	FrameBufferAllocator allocator_;
	Completions completions_;
	std::vector<std::unique_ptr<Request>> requests_;
	Request *last_ = nullptr;
	bool started_ = false;
};

} /* namespace libcamera::padwalk */
