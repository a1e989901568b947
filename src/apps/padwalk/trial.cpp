/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Streaming one offer, as a client of libcamera does
 */

#include "trial.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include <libcamera/base/utils.h>

#include <libcamera/formats.h>
#include <libcamera/framebuffer.h>
#include <libcamera/framebuffer_allocator.h>
#include <libcamera/request.h>

#include "libcamera/internal/formats.h"

#include "completions.h"

using namespace std::chrono_literals;

namespace libcamera::padwalk {

namespace {

constexpr auto kPatience = 20s;
/* Sensors may begin with a few bad frames. */
constexpr unsigned int kMostErrors = 8;
/* The usual number of these may not fit in memory. */
constexpr unsigned int kHugeFrame = 256 << 20;

Status outcome(const char *step, int ret)
{
	return ret < 0 ? failure(ret, step, " failed: ", strerror(-ret)) : Status();
}

/* Empty if the frame is good. */
std::string frameProblem(const FrameMetadata &frame, const StreamConfiguration &stream)
{
	uint64_t used = 0;
	for (const FrameMetadata::Plane &plane : frame.planes())
		used += plane.bytesused;

	if (frame.status != FrameMetadata::FrameSuccess || !used)
		return "the frames are empty or marked as damaged";
	if (stream.pixelFormat == formats::MJPEG)
		return {};

	/* frameSize may include padding after the picture, which a driver need not count. A buffer is whole pages. */
	const uint64_t least = std::max<uint64_t>(PixelFormatInfo::info(stream.pixelFormat).frameSize(stream.size),
						  uint64_t{ stream.stride } * stream.size.height);
	if (used < least || used > utils::alignUp(stream.frameSize, sysconf(_SC_PAGESIZE)))
		return concat("a frame has ", used, " bytes instead of ", stream.frameSize);

	return {};
}

Status receive(Camera &camera, const StreamConfiguration &stream, Completions &completions, unsigned int frames)
{
	/*
	 * Some drivers check their links only when enough buffers are queued.
	 * libcamera's thread serves this call after it has queued them.
	 */
	if (!frames)
		camera.generateConfiguration({});

	for (unsigned int good = 0, bad = 0; good < std::max(frames, 1U);) {
		Request *request = completions.next(frames ? kPatience : 0s);
		if (completions.refused() || (request && request->status() != Request::RequestComplete))
			return failure(-EPIPE, "the stream did not start");
		if (!request)
			return frames ? failure(-ETIMEDOUT, "no frame came in ", kPatience.count(), " seconds")
				      : Status();

		const std::string problem = frameProblem(request->buffers().begin()->second->metadata(), stream);
		if (problem.empty())
			good++;
		else if (!frames)
			break;
		else if (++bad > kMostErrors)
			return failure(-EIO, problem);

		request->reuse(Request::ReuseBuffers);
		camera.queueRequest(request);
	}

	return {};
}

} /* namespace */

Status streamOffer(const std::shared_ptr<Camera> &camera, const PixelFormat &format, const Size &size,
		   unsigned int frames)
{
	const std::unique_ptr<CameraConfiguration> config = camera->generateConfiguration({ StreamRole::Viewfinder });
	if (!config)
		return failure(-EINVAL, "the camera gives no configuration");

	StreamConfiguration &stream = config->at(0);
	stream.pixelFormat = format;
	stream.size = size;
	if (config->validate() != CameraConfiguration::Valid)
		return failure(-EINVAL, "validate() changes it to ", stream.toString());

	if (stream.frameSize > kHugeFrame)
		stream.bufferCount = 1;

	FrameBufferAllocator allocator(camera);
	Status status = outcome("configure()", camera->configure(config.get()));
	if (status.ok())
		status = outcome("allocating buffers", allocator.allocate(stream.stream()));
	if (!status.ok())
		return status;

	Completions completions;
	std::vector<std::unique_ptr<Request>> requests;
	camera->requestCompleted.connect(&completions, &Completions::add);
	camera->bufferCompleted.connect(&completions, &Completions::addBuffer);

	status = outcome("start()", camera->start());
	for (const std::unique_ptr<FrameBuffer> &buffer : allocator.buffers(stream.stream())) {
		Request *request = status.ok() ? requests.emplace_back(camera->createRequest()).get() : nullptr;
		if (status.ok())
			status = outcome("queueRequest()", request && !request->addBuffer(stream.stream(), buffer.get())
								   ? camera->queueRequest(request)
								   : -EINVAL);
	}
	if (status.ok())
		status = receive(*camera, stream, completions, frames);

	camera->stop();
	camera->requestCompleted.disconnect(&completions);
	camera->bufferCompleted.disconnect(&completions);
	return status;
}

} /* namespace libcamera::padwalk */
