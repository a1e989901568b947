/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Keeps the requests of a configured camera going
 */

#include "streaming.h"

#include <errno.h>
#include <string.h>

namespace libcamera::padwalk {

namespace {

Status outcomeOf(const char *step, int ret)
{
	return ret < 0 ? failure(ret, step, " failed: ", strerror(-ret)) : Status();
}

} /* namespace */

Streaming::~Streaming()
{
	if (started_)
		camera_->stop();
	camera_->requestCompleted.disconnect(&completions_);
	camera_->bufferCompleted.disconnect(&completions_);
}

Status Streaming::start(CameraConfiguration &config, const ControlList &controls)
{
	Status status = outcomeOf("configure()", camera_->configure(&config));
	size_t count = SIZE_MAX;

	for (size_t i = 0; status.ok() && i < config.size(); i++) {
		status = outcomeOf("allocating buffers", allocator_.allocate(config.at(i).stream()));
		count = std::min(count, allocator_.buffers(config.at(i).stream()).size());
	}
	if (!status.ok())
		return status;

	camera_->requestCompleted.connect(&completions_, &Completions::add);
	camera_->bufferCompleted.connect(&completions_, &Completions::addBuffer);
	status = outcomeOf("start()", camera_->start(&controls));
	started_ = status.ok();

	for (size_t i = 0; status.ok() && i < count; i++) {
		Request *request = requests_.emplace_back(camera_->createRequest()).get();
		int ret = request ? 0 : -EINVAL;
		for (const StreamConfiguration &stream : config)
			ret = ret ? ret
				  : request->addBuffer(stream.stream(), allocator_.buffers(stream.stream())[i].get());
		status = outcomeOf("queueRequest()", ret ? ret : camera_->queueRequest(request));
	}
	return status;
}

Result<Request *> Streaming::next(std::chrono::seconds patience)
{
	if (last_) {
		last_->reuse(Request::ReuseBuffers);
		camera_->queueRequest(last_);
	}

	last_ = completions_.next(patience);
	if (completions_.refused() || (last_ && last_->status() != Request::RequestComplete))
		return failure(-EPIPE, "the stream did not start");
	if (!last_)
		return failure(-ETIMEDOUT, "no frame came in ", patience.count(), " seconds");
	return last_;
}

} /* namespace libcamera::padwalk */
