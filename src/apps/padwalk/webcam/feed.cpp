/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A camera's stream, for as long as a program reads the webcam
 */

#include "feed.h"

#include <cmath>
#include <errno.h>
#include <sys/eventfd.h>

#include <libcamera/control_ids.h>

#include "padwalk/compat/span.h"

namespace libcamera::padwalk {

namespace {

/* What programs take a webcam's YUV to be, whatever they are told. */
const ColorSpace kWebcamColours(ColorSpace::Primaries::Rec709, ColorSpace::TransferFunction::Srgb,
				ColorSpace::YcbcrEncoding::Rec601, ColorSpace::Range::Limited);

ImageFormat imageOf(const StreamConfiguration &stream)
{
	return withStride({ stream.pixelFormat, stream.size, {}, stream.colorSpace.value_or(kWebcamColours) },
			  stream.stride);
}

/* Validated, for the nearest stream that can be turned into the one described. */
Result<std::unique_ptr<CameraConfiguration>> configurationFor(Camera &camera, const PixelFormat &format,
							      const Size &size)
{
	std::unique_ptr<CameraConfiguration> config = camera.generateConfiguration({ StreamRole::Viewfinder });
	if (!config)
		return failure(-ENODEV, "the camera gives no configuration");

	/* Validating the default has shown whether the camera can be upright. */
	const bool turns = config->orientation != Orientation::Rotate0;
	StreamConfiguration &stream = config->at(0);
	stream.pixelFormat = turns ? Upright::kInputFormat : format;
	stream.size = turns ? Upright::inputSize(size, config->orientation) : size;
	stream.colorSpace = kWebcamColours;

	/* Once the size is settled, the stride keeps any setting from padding the rows. */
	config->validate();
	stream.stride = withStride(imageOf(stream), 0).strides[0];
	if (config->validate() == CameraConfiguration::Invalid)
		return failure(-EINVAL, "the camera does not give ", format, ' ', size);

	return config;
}

} /* namespace */

Result<ImageFormat> nearestWebcamFormat(Camera &camera, const PixelFormat &format, const Size &size)
{
	const Result<std::unique_ptr<CameraConfiguration>> config = configurationFor(camera, format, size);
	if (!config)
		return config.error();

	const ImageFormat image = imageOf((*config)->at(0));
	if ((*config)->orientation == Orientation::Rotate0)
		return image;

	const PixelFormat output = std::ranges::count(conversionOutputs(), format) ? format : image.pixelFormat;
	return conversionOutput(output, Upright::inputSize(image.size, (*config)->orientation), image.colorSpace,
				kWebcamColours);
}

Feed::Feed(std::shared_ptr<Camera> camera, const WebcamFormat &format, int event)
	: camera_(std::move(camera)), format_(format), event_(event), settling_(format.rate)
{
	camera_->requestCompleted.connect(this, &Feed::completed);
	camera_->disconnected.connect(this, [this] {
		const std::lock_guard lock(mutex_);
		disconnected_ = true;
		eventfd_write(event_, 1);
	});
}

Feed::~Feed()
{
	camera_->stop();
	camera_->requestCompleted.disconnect(this);
	camera_->disconnected.disconnect(this);

	requests_.clear();
	mapper_.clear();
	allocator_.reset();
	camera_->release();
}

Result<std::unique_ptr<Feed>> Feed::start(std::shared_ptr<Camera> camera, const WebcamFormat &format, int event)
{
	if (const int ret = camera->acquire(); ret < 0)
		return ret == -EBUSY ? failure(ret, "another program has the camera")
				     : fromErrno(ret, "cannot acquire the camera").error();

	std::unique_ptr<Feed> feed(new Feed(std::move(camera), format, event));
	Status status = feed->configure();
	if (status.ok())
		status = feed->queueAll();
	if (!status.ok())
		return status.error();

	return feed;
}

Status Feed::configure()
{
	const ImageFormat &wanted = format_.image;
	Result<std::unique_ptr<CameraConfiguration>> config =
		configurationFor(*camera_, wanted.pixelFormat, wanted.size);
	if (!config)
		return config.error();

	config_ = std::move(*config);
	if (Status status = fromErrno(camera_->configure(config_.get()), "cannot configure the camera"); !status.ok())
		return status;

	const ImageFormat image = imageOf(config_->at(0));
	const Orientation orientation = config_->orientation;

	if (orientation == Orientation::Rotate0 && image.pixelFormat == wanted.pixelFormat &&
	    image.size == wanted.size && image.strides == wanted.strides)
		return {};
	if (orientation != Orientation::Rotate0 && image.pixelFormat == Upright::kInputFormat &&
	    image.size == Upright::inputSize(wanted.size, orientation))
		return upright_.emplace().configure(image, orientation, wanted);

	return failure(-ERANGE, "the camera no longer gives ", wanted.pixelFormat, ' ', wanted.size);
}

Status Feed::queueAll()
{
	Stream *stream = config_->at(0).stream();
	allocator_ = std::make_unique<FrameBufferAllocator>(camera_);

	ControlList controls(controls::controls);
	const int64_t duration = std::llround(1e6 / format_.rate);
	if (camera_->controls().count(&controls::FrameDurationLimits))
		controls.set(controls::FrameDurationLimits, { duration, duration });

	Status status = fromErrno(allocator_->allocate(stream), "cannot allocate buffers");
	if (status.ok())
		status = fromErrno(camera_->start(&controls), "cannot start the camera");
	if (!status.ok())
		return status;

	for (const std::unique_ptr<FrameBuffer> &buffer : allocator_->buffers(stream)) {
		Request *request = requests_.emplace_back(camera_->createRequest()).get();
		const int ret =
			request && !request->addBuffer(stream, buffer.get()) ? camera_->queueRequest(request) : -ENODEV;
		if (ret < 0)
			return fromErrno(ret, "cannot queue a request");
	}

	return {};
}

void Feed::completed(Request *request)
{
	const std::lock_guard lock(mutex_);
	completed_.push_back(request);
	eventfd_write(event_, 1);
}

/* The planes follow each other in one buffer. */
Status Feed::deliver(const FrameBuffer &buffer, Loopback &loopback)
{
	FrameBuffer::Plane whole = buffer.planes()[0];
	whole.length = frameSize(imageOf(config_->at(0)));

	const Result<Span<uint8_t>> mapped = mapper_.acquire(whole, BufferMapper::Access::Read);
	if (!mapped)
		return mapped.error();

	const Result<Span<const uint8_t>> frame = upright_ ? upright_->turn(*mapped) : Span<const uint8_t>(*mapped);
	const Status written = frame ? loopback.write(*frame) : frame.error();
	const Status released = mapper_.release();
	return written.ok() ? released : written;
}

Status Feed::pump(Loopback &loopback)
{
	std::unique_lock lock(mutex_);
	const std::deque<Request *> requests = std::exchange(completed_, {});
	if (disconnected_)
		return failure(-ENODEV, "the camera is gone");
	lock.unlock();

	const FrameBuffer *newest = nullptr;
	for (Request *request : requests) {
		if (request->status() != Request::RequestComplete)
			return failure(-EPIPE, "the camera's stream has ended");

		const FrameBuffer *buffer = request->buffers().begin()->second;
		if (buffer->metadata().status == FrameMetadata::FrameSuccess &&
		    settling_.isSettled(request->metadata()))
			newest = buffer;
	}

	if (Status status = newest ? deliver(*newest, loopback) : Status(); !status.ok())
		return status;

	for (Request *request : requests) {
		request->reuse(Request::ReuseBuffers);
		if (Status status = fromErrno(camera_->queueRequest(request), "cannot queue a request"); !status.ok())
			return status;
	}

	return {};
}

} /* namespace libcamera::padwalk */
