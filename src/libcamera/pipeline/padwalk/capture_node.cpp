/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Streaming from one video node
 */

#include "capture_node.h"

#include <algorithm>
#include <fcntl.h>
#include <poll.h>
#include <utility>

#include "libcamera/internal/framebuffer.h"
#include "libcamera/internal/v4l2_videodevice.h"

#include "padwalk/base/log.h"
#include "padwalk/kernel/limits.h"
#include "padwalk/plan/stream_layout.h"

using namespace std::chrono_literals;

namespace libcamera::padwalk {

namespace {

/* The most buffers that any driver is known to need before it completes one. */
constexpr unsigned int kMostNeeded = 4;
/* One to capture into while another is converted. */
constexpr unsigned int kFewestSpares = 2;
constexpr auto kShortestWatch = 50ms;
constexpr auto kSilence = 3s;

/* V4L2VideoDevice does not retry an ioctl on EINTR. */
template<typename Call>
int retried(const Call &call)
{
	int ret = -EINTR;
	for (unsigned int i = 0; i < limits::kAttempts && ret == -EINTR; i++)
		ret = call();
	return ret;
}

} /* namespace */

CaptureNode::CaptureNode(Handles &handles, unsigned int entity, const NodeFormat &format, unsigned int spareCount)
	: handles_(handles), index_(entity), entity_(handles.topology().entities[entity]), format_(format),
	  spareCount_(spareCount), planeSizes_(planeSizes(toImageFormat(format)))
{
	watchdog_.timeout.connect(this, &CaptureNode::watch);
}

CaptureNode::~CaptureNode() = default;

/*
 * This shares the file that set the format, as some drivers give buffers to no
 * other. V4L2VideoDevice only reads the format, as its setFormat() always asks
 * for V4L2_FIELD_NONE.
 */
Status CaptureNode::open()
{
	if (video_)
		return {};

	const Result<VideoNode *> node = handles_.node(index_);
	Result<NodeFormat> format = node ? (*node)->format() : node.error();

	/* Some drivers keep a format for each file. */
	if (format && (format->fourcc != format_.fourcc || format->planes != format_.planes))
		format = (*node)->setFormat(format_);
	if (!format)
		return format.error();
	if (format->fourcc != format_.fourcc || format->planes != format_.planes)
		return failure(-EBUSY, '\'', entity_.name, "' was changed from ", format_, " to ", *format);

	/* SharedFD aborts the process if it cannot duplicate a descriptor. */
	UniqueFD duplicate(fcntl((*node)->file().fd(), F_DUPFD_CLOEXEC, 0));
	if (!duplicate.isValid())
		return fromErrno(-errno, "cannot open '", entity_.name, '\'');

	SharedFD fd(std::move(duplicate));
	auto video = std::make_unique<V4L2VideoDevice>(entity_.deviceNode);
	if (Status status =
		    fromErrno(video->open(fd, V4L2_BUF_TYPE_VIDEO_CAPTURE), "cannot open '", entity_.name, '\'');
	    !status.ok())
		return status;

	video->bufferReady.connect(this, &CaptureNode::bufferReady);
	video_ = std::move(video);
	fd_ = std::move(fd);
	return {};
}

/* Many drivers allocate several buffers where one is asked for, so the scratch buffer comes with the client's. */
Result<FrameBuffers> CaptureNode::exportBuffers(unsigned int count)
{
	if (spareCount_ || !own_.empty() || count >= VIDEO_MAX_FRAME)
		return allocate(count);

	Result<FrameBuffers> buffers = allocate(count + 1);
	if (buffers) {
		own_.push_back(std::move(buffers->back()));
		buffers->pop_back();
	}
	return buffers;
}

Result<FrameBuffers> CaptureNode::allocate(unsigned int count)
{
	if (Status status = open(); !status.ok())
		return status.error();

	FrameBuffers buffers;
	const int ret = retried([&] { return video_->exportBuffers(count, &buffers); });
	if (ret == -ENOMEM)
		return failure(-ENOMEM, "not enough memory for ", count, " buffers of ",
			       (format_.frameSize() + 1023) / 1024, " KiB for '", entity_.name,
			       "'; see CmaFree in /proc/meminfo, and boot with a larger cma= or choose a smaller size");
	if (ret < 0)
		return fromErrno(ret, "cannot allocate ", count, " buffers on '", entity_.name, '\'').error();

	return buffers;
}

Status CaptureNode::importBuffers()
{
	/* Drivers with a memory limit count imported buffers too. */
	int ret = -ENOMEM;
	for (unsigned int count = 16; count >= 2 && ret == -ENOMEM; count /= 2) {
		ret = retried([&] { return video_->importBuffers(count); });
		slots_ = ret < 0 ? 0 : count;
	}

	return fromErrno(ret, "cannot import buffers on '", entity_.name, '\'');
}

Status CaptureNode::streamOn()
{
	while (own_.empty()) {
		Result<FrameBuffers> buffers = allocate(spareCount_ + 1);
		if (buffers)
			own_ = std::move(*buffers);
		else if (buffers.code() == -ENOMEM && spareCount_ > kFewestSpares)
			spareCount_--;
		else
			return buffers.error();
	}

	Status status = open();
	if (status.ok())
		status = importBuffers();
	if (status.ok())
		status = fromErrno(retried([&] { return video_->streamOn(); }), '\'', entity_.name,
				   "' does not start with ", format_);

	return status.code() == -EPIPE ? failure(-EPIPE, status.error().message, "; 'padwalk check' tells why")
				       : status;
}

Status CaptureNode::start()
{
	if (Status status = streamOn(); !status.ok()) {
		stop();
		return status;
	}

	LOG(Padwalk, Debug) << '\'' << entity_.name << "' streams " << format_;

	free_.clear();
	for (unsigned int i = 0; i < spareCount_; i++)
		free_.push_back(own_[i].get());

	needsFeeding_ = false;
	shortestPeriod_ = {};
	lastTimestamp_ = 0;
	progressed_ = true;
	watch();

	return {};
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
	handles_.closeNode(index_);
	queued_.clear();
}

void CaptureNode::setFrameDuration(std::chrono::microseconds duration)
{
	if (duration > std::exchange(nominalPeriod_, duration) && watchdog_.isRunning()) {
		progressed_ = true;
		watch();
	}
}

Status CaptureNode::queueSpare()
{
	Status status = queue(free_.back());
	if (status.ok())
		free_.pop_back();
	return status;
}

bool CaptureNode::isSpare(const FrameBuffer *buffer) const
{
	return std::any_of(own_.begin(), own_.end() - 1,
			   [&](const std::unique_ptr<FrameBuffer> &own) { return own.get() == buffer; });
}

/* V4L2 has no offset into a dma-buf: the driver writes from its first byte, and each plane after the last. */
Status CaptureNode::checkOffsets(const FrameBuffer &buffer) const
{
	unsigned int expected = 0;

	for (size_t i = 0; i < std::min(buffer.planes().size(), planeSizes_.size()); i++) {
		if (const unsigned int offset = buffer.planes()[i].offset; offset != expected)
			return failure(-EINVAL, '\'', entity_.name, "' writes plane ", i, " at the offset ", expected,
				       ", but the buffer has it at ", offset);

		if (format_.planeCount == 1)
			expected += planeSizes_[i];
	}

	return {};
}

Status CaptureNode::queue(FrameBuffer *buffer)
{
	if (Status status = checkOffsets(*buffer); !status.ok()) {
		LOG(Padwalk, Error) << status.error().message;
		return status;
	}

	const int ret = hasRoom() ? retried([&] { return video_->queueBuffer(buffer); }) : -ENOBUFS;
	if (ret < 0)
		return fromErrno(ret, "cannot queue a buffer on '", entity_.name, '\'');

	progressed_ |= queued_.empty();
	queued_.push_back(buffer);
	return {};
}

void CaptureNode::bufferReady(FrameBuffer *buffer)
{
	if (buffer->metadata().status == FrameMetadata::FrameCancelled)
		return;

	if (const auto entry = std::ranges::find(queued_, buffer); entry != queued_.end())
		queued_.erase(entry);

	const uint64_t timestamp = buffer->metadata().timestamp;
	if (lastTimestamp_ && timestamp > lastTimestamp_) {
		const std::chrono::microseconds period((timestamp - lastTimestamp_) / 1000);
		shortestPeriod_ = shortestPeriod_.count() ? std::min(shortestPeriod_, period) : period;
	}

	lastTimestamp_ = timestamp;

	/* Restart the timer, so that it expires only if frames stop. */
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

bool CaptureNode::isFed() const
{
	return queued_.size() >= kMostNeeded || !hasRoom();
}

/*
 * Many drivers start only with several buffers, or complete one only when they
 * have the next. A client that queues fewer would wait for ever.
 */
bool CaptureNode::topUp()
{
	/*
	 * A first frame that is late may just be slow. Feeding costs a client
	 * with two buffers a third of its frames.
	 */
	needsFeeding_ |= queued_.size() == 1 || (queued_.size() == 2 && lastTimestamp_);

	while (!isFed()) {
		if (!queueScratch().ok())
			return false;
	}

	return true;
}

void CaptureNode::watch()
{
	const Clock::time_point now = Clock::now();
	const std::chrono::microseconds period =
		std::min<std::chrono::microseconds>(std::max(nominalPeriod_, shortestPeriod_), 60s);
	const bool awaited = isFed() || std::ranges::any_of(queued_, [this](const FrameBuffer *buffer) {
				     return buffer != own_.back().get();
			     });
	bool fellSilent = false;

	if (std::exchange(progressed_, false) || !awaited) {
		lastProgress_ = now;
		silenceReported_ = false;
	} else if (hasFailed() || (!topUp() && !lastTimestamp_)) {
		failed.emit(failure(-EIO, '\'', entity_.name, "' has stopped with an error"));
		return;
	} else if (now - lastProgress_ > kSilence + 2 * period && !std::exchange(silenceReported_, true)) {
		LOG(Padwalk, Error) << "No frames arrive at '" << entity_.name
				    << "'; check the source's cable, power, clock and signal";
		fellSilent = true;
	}

	watchdog_.start(std::max(std::chrono::ceil<std::chrono::milliseconds>(2 * period), kShortestWatch));
	if (fellSilent)
		silent.emit();
}

} /* namespace libcamera::padwalk */
