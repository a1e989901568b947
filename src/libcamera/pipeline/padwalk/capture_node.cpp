/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Streaming from one video node
 */

#include "capture_node.h"

#include <algorithm>
#include <poll.h>
#include <utility>

#include "libcamera/internal/framebuffer.h"
#include "libcamera/internal/v4l2_videodevice.h"

#include "padwalk/base/log.h"
#include "padwalk/kernel/limits.h"
#include "padwalk/kernel/video_node.h"

using namespace std::chrono_literals;

namespace libcamera::padwalk {

namespace {

/* The most buffers that any driver is known to need before it completes one. */
constexpr unsigned int kMostNeeded = 4;
constexpr auto kShortestWatch = 50ms;
constexpr auto kSilence = 3s;

/* libcamera's devices give up when a signal interrupts them. */
template<typename Call>
int retried(const Call &call)
{
	int ret = -EINTR;
	for (unsigned int i = 0; i < limits::kAttempts && ret == -EINTR; i++)
		ret = call();
	return ret;
}

} /* namespace */

CaptureNode::CaptureNode(Entity entity, const NodeFormat &format, unsigned int spareCount)
	: entity_(std::move(entity)), format_(format), spareCount_(spareCount)
{
	watchdog_.timeout.connect(this, &CaptureNode::watch);
}

CaptureNode::~CaptureNode() = default;

/*
 * A file of its own, so that closing it frees the queue whatever has failed.
 * libcamera is left to read the format, as it would set progressive frames only.
 */
int CaptureNode::open()
{
	if (video_)
		return 0;

	Result<VideoNode> node = VideoNode::open(Kernel::system(), entity_);
	Result<NodeFormat> format = node ? node->format() : node.error();

	/* Some drivers keep a format for each file. */
	if (format && (format->fourcc != format_.fourcc || format->planes != format_.planes))
		format = node->setFormat(format_);
	if (format && (format->fourcc != format_.fourcc || format->planes != format_.planes))
		format = failure(-EBUSY, '\'', entity_.name, "' was changed from ", format_, " to ", *format);
	if (!format) {
		LOG(Padwalk, Error) << format.error().message;
		return format.code();
	}

	const int borrowed = node->file().fd();
	SharedFD fd(borrowed);
	auto video = std::make_unique<V4L2VideoDevice>(entity_.deviceNode);
	if (const int ret = video->open(fd, V4L2_BUF_TYPE_VIDEO_CAPTURE))
		return ret;

	video->bufferReady.connect(this, &CaptureNode::bufferReady);
	video_ = std::move(video);
	fd_ = std::move(fd);
	return 0;
}

int CaptureNode::exportBuffers(unsigned int count, Buffers *buffers)
{
	if (const int ret = open())
		return ret;

	return retried([&] { return video_->exportBuffers(count, buffers); });
}

int CaptureNode::importBuffers()
{
	/* Drivers with a memory limit count imported buffers too. */
	int ret = -ENOMEM;
	for (unsigned int count = 16; count >= 2 && ret == -ENOMEM; count /= 2) {
		ret = retried([&] { return video_->importBuffers(count); });
		slots_ = ret ? 0 : count;
	}

	return ret;
}

int CaptureNode::start()
{
	int ret = own_.empty() ? exportBuffers(spareCount_ + 1, &own_) : open();
	if (ret >= 0)
		ret = importBuffers();
	if (!ret)
		ret = retried([&] { return video_->streamOn(); });

	if (ret) {
		LOG(Padwalk, Error) << '\'' << entity_.name << "' does not start with " << format_ << ": "
				    << strerror(-ret) << (ret == -EPIPE ? "; 'padwalk check' tells why" : "");
		stop();
		return ret;
	}

	free_.clear();
	for (unsigned int i = 0; i < spareCount_; i++)
		free_.push_back(own_[i].get());

	shortestPeriod_ = {};
	lastTimestamp_ = 0;
	progressed_ = true;
	watch();

	return 0;
}

void CaptureNode::stop()
{
	watchdog_.stop();
	slots_ = 0;

	/* Closing stops the device even if it refuses to be stopped. */
	if (video_)
		video_->streamOff();
	video_.reset();
	fd_ = SharedFD();

	while (!queued_.empty()) {
		queued_.front()->_d()->cancel();
		bufferReady(queued_.front());
	}
}

FrameBuffer *CaptureNode::takeSpare()
{
	if (free_.empty())
		return nullptr;

	FrameBuffer *buffer = free_.back();
	free_.pop_back();
	return buffer;
}

int CaptureNode::queue(FrameBuffer *buffer)
{
	if (!hasRoom())
		return -ENOBUFS;
	if (const int ret = retried([&] { return video_->queueBuffer(buffer); }))
		return ret;

	progressed_ |= queued_.empty();
	queued_.push_back(buffer);
	return 0;
}

void CaptureNode::bufferReady(FrameBuffer *buffer)
{
	if (const auto entry = std::ranges::find(queued_, buffer); entry != queued_.end())
		queued_.erase(entry);

	const uint64_t timestamp = buffer->metadata().timestamp;
	if (lastTimestamp_ && timestamp > lastTimestamp_) {
		const std::chrono::microseconds period((timestamp - lastTimestamp_) / 1000);
		shortestPeriod_ = shortestPeriod_.count() ? std::min(shortestPeriod_, period) : period;
	}

	lastTimestamp_ = timestamp;

	/* While frames come, the watchdog never wakes the thread. */
	if (watchdog_.isRunning()) {
		progressed_ = true;
		watch();
	}

	captured.emit(buffer);
}

bool CaptureNode::hasFailed() const
{
	pollfd state = { fd_.get(), POLLIN, 0 };
	return poll(&state, 1, 0) > 0 && (state.revents & POLLERR);
}

/*
 * Many drivers start only with several buffers, or complete one only when they
 * have the next. A client that queues fewer would wait for ever.
 */
bool CaptureNode::topUp()
{
	while (queued_.size() < kMostNeeded && hasRoom()) {
		if (queue(own_.back().get()))
			return false;
	}

	return true;
}

void CaptureNode::watch()
{
	const Clock::time_point now = Clock::now();
	const std::chrono::microseconds period = std::min<std::chrono::microseconds>(
		std::max(nominalPeriod_, shortestPeriod_), 60s);
	const bool awaited = std::ranges::any_of(queued_, [this](const FrameBuffer *buffer) {
		return buffer != own_.back().get();
	});

	if (std::exchange(progressed_, false) || !awaited) {
		lastProgress_ = now;
		silenceReported_ = false;
	} else if (hasFailed() || (!topUp() && !lastTimestamp_)) {
		LOG(Padwalk, Error) << '\'' << entity_.name << "' has stopped with an error";
		failed.emit();
		return;
	} else if (now - lastProgress_ > kSilence + 2 * period && !std::exchange(silenceReported_, true)) {
		LOG(Padwalk, Error) << "No frames arrive at '" << entity_.name
				    << "'; check the source's cable, power, clock and signal";
	}

	watchdog_.start(std::max(std::chrono::ceil<std::chrono::milliseconds>(2 * period), kShortestWatch));
}

} /* namespace libcamera::padwalk */
