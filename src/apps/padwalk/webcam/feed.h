/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A camera's stream, for as long as a program reads the webcam
 */

#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <optional>

#include <libcamera/camera.h>
#include <libcamera/framebuffer_allocator.h>

#include "padwalk/convert/buffer_mapper.h"

#include "loopback.h"
#include "settling.h"
#include "upright.h"

namespace libcamera::padwalk {

/* What the webcam gives. */
struct WebcamFormat {
	ImageFormat image;
	double rate = 0;
};

/* The nearest that the \a camera can give, upright and unpadded. It need not be acquired. */
Result<ImageFormat> nearestWebcamFormat(Camera &camera, const PixelFormat &format, const Size &size);

/* Holds the camera while it exists, and copies its frames to the loopback device. */
class Feed
{
public:
	/* \a event is an eventfd, which is signalled whenever pump() has something to do. */
	static Result<std::unique_ptr<Feed>> start(std::shared_ptr<Camera> camera, const WebcamFormat &format,
						   int event);
	~Feed();

	/* Writes the newest frame, unless it is held back. Fails once the stream has ended. */
	Status pump(Loopback &loopback);

private:
	Feed(std::shared_ptr<Camera> camera, const WebcamFormat &format, int event);

	Status configure();
	Status queueAll();
	void completed(Request *request);
	Status deliver(const FrameBuffer &buffer, Loopback &loopback);

	const std::shared_ptr<Camera> camera_;
	const WebcamFormat format_;
	const int event_;

	std::unique_ptr<CameraConfiguration> config_;
	std::unique_ptr<FrameBufferAllocator> allocator_;
	std::vector<std::unique_ptr<Request>> requests_;
	BufferMapper mapper_;
	std::optional<Upright> upright_;
	Settling settling_;

	/* libcamera's thread writes these. */
	std::mutex mutex_;
	std::deque<Request *> completed_;
	bool disconnected_ = false;
};

} /* namespace libcamera::padwalk */
