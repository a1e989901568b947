/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Conversion of captured frames on a thread of its own
 */

#include "conversion_stage.h"

#include <algorithm>
#include <errno.h>
#include <optional>
#include <pthread.h>
#include <string.h>
#include <sys/eventfd.h>
#include <system_error>
#include <thread>
#include <utility>

#include <libcamera/base/mutex.h>

#include "libcamera/internal/framebuffer.h"

#include "padwalk/base/log.h"
#include "padwalk/convert/buffer_mapper.h"
#include "padwalk/convert/converter.h"
#include "padwalk/convert/flipper.h"
#include "padwalk/convert/row_copier.h"
#include "padwalk/isp/isp.h"

namespace libcamera::padwalk {

namespace {

/* As many as a video node has buffers. More make the queue grow. */
constexpr size_t kExpectedJobs = VIDEO_MAX_FRAME;

using PlaneSizes = std::vector<unsigned int>;

/* A buffer with too few planes has the remaining ones at the end of its last. */
template<typename Planes>
void splitLastPlane(Planes &planes, size_t count, const PlaneSizes &sizes)
{
	for (size_t i = count; i && i < sizes.size(); i++) {
		const size_t length = std::min<size_t>(sizes[i - 1], planes[i - 1].size());

		planes[i] = planes[i - 1].subspan(length);
		planes[i - 1] = planes[i - 1].first(length);
	}
}

void setBytesUsed(FrameBuffer &buffer, Span<const unsigned int> sizes)
{
	const Span<FrameMetadata::Plane> planes = buffer._d()->metadata().planes();
	if (planes.empty())
		return;

	for (FrameMetadata::Plane &plane : planes)
		plane.bytesused = 0;

	for (size_t i = 0; i < sizes.size(); i++) {
		const size_t holder = std::min(i, planes.size() - 1);
		unsigned int &used = planes[holder].bytesused;

		used = std::min(used + sizes[i], buffer.planes()[holder].length);
	}
}

} /* namespace */

/*
 * The threads share the queue, under its mutex. The rest belongs to the worker's
 * thread while that runs, and to the stage's otherwise. Of a FrameBuffer the
 * worker reads only the planes, which never change.
 *
 * libcamera's Thread would abort the process for want of a descriptor.
 */
class ConversionStage::Worker
{
public:
	struct Job {
		uint32_t cookie;
		const FrameBuffer *input;
		std::array<unsigned int, 3> bytesUsed;
		std::array<FrameBuffer *, kMaxOutputs> outputs;
		Rectangle crop;
		IspJob *isp;
		std::shared_ptr<const ToneTable> tone;
		int result;
	};

	Worker() { jobs_.reserve(kExpectedJobs); }

	Status configure(const ImageFormat &input, const std::vector<ImageFormat> &outputs, bool raw,
			 const std::optional<ImageFormat> &copy, Transform flips);
	Status begin(int event);
	void end();

	void push(const Job &job);
	std::optional<Job> popFinished();

private:
	using Outputs = std::array<OutputPlanes, kMaxOutputs>;

	void run();
	Status process(const Job &job);
	Status convert(const Job &job);
	Status write(const Job &job, const InputPlanes &input, Outputs outputs);
	void finish(const Job &job, const Outputs &outputs);
	Result<OutputPlanes> acquire(const FrameBuffer &buffer, BufferMapper::Access access);

	FrameConverter converter_;
	/* Takes its place for raw frames. */
	std::unique_ptr<Isp> isp_;
	std::optional<RowCopier> copier_;
	std::array<std::optional<Flipper>, kMaxOutputs> flippers_;
	std::vector<ImageFormat> converted_;
	BufferMapper mapper_;
	std::thread thread_;
	int event_ = -1;
	int lastResult_ = 0;

	/* Constant while the thread runs. */
	PlaneSizes inputSizes_;
	std::array<PlaneSizes, kMaxOutputs> outputSizes_;

	Mutex mutex_;
	ConditionVariable changed_;
	/* Oldest first, and so the finished ones before the others. */
	std::vector<Job> jobs_;
	size_t finished_ = 0;
	bool stopping_ = true;
};

Status ConversionStage::Worker::configure(const ImageFormat &input, const std::vector<ImageFormat> &outputs, bool raw,
					  const std::optional<ImageFormat> &copy, Transform flips)
{
	const size_t count = outputs.size() + copy.has_value();
	if ((!count && !raw) || count > kMaxOutputs)
		return failure(-EINVAL, "Conversion makes 1 to ", kMaxOutputs, " outputs, not ", count);

	isp_.reset();
	if (raw) {
		Result<std::unique_ptr<Isp>> isp = Isp::create(input, outputs, Isp::defaultThreads());
		if (!isp)
			return isp.error();
		isp_ = std::move(*isp);
	} else if (Status status = outputs.empty() ? Status() : converter_.configure(input, outputs); !status.ok()) {
		return status;
	}

	inputSizes_ = planeSizes(input);
	outputSizes_ = {};
	std::ranges::transform(outputs, outputSizes_.begin(), planeSizes);
	converted_ = outputs;

	copier_.reset();
	if (copy) {
		const Result<RowCopier> copier = RowCopier::create(input, *copy);
		if (!copier)
			return copier.error();

		copier_ = *copier;
		outputSizes_[converted_.size()] = planeSizes(*copy);
	}

	flippers_ = {};
	for (size_t i = 0; i < count && !!flips; i++) {
		if (const ImageFormat &output = i < outputs.size() ? outputs[i] : *copy; Flipper::takes(output))
			flippers_[i].emplace(output, flips);
	}

	return {};
}

Status ConversionStage::Worker::begin(int event)
{
	event_ = event;
	lastResult_ = 0;
	stopping_ = false;

	try {
		thread_ = std::thread(&Worker::run, this);
	} catch (const std::system_error &error) {
		stopping_ = true;
		return fromErrno(-error.code().value(), "Cannot start a thread for conversion");
	}

	return {};
}

/* Afterwards every job counts as finished; those not begun, as cancelled. */
void ConversionStage::Worker::end()
{
	{
		MutexLocker locker(mutex_);
		stopping_ = true;
	}

	changed_.notify_one();
	thread_.join();

	finished_ = jobs_.size();
	mapper_.clear();
}

void ConversionStage::Worker::push(const Job &job)
{
	{
		MutexLocker locker(mutex_);
		jobs_.push_back(job);
		if (stopping_)
			finished_ = jobs_.size();
	}

	changed_.notify_one();
}

std::optional<ConversionStage::Worker::Job> ConversionStage::Worker::popFinished()
{
	MutexLocker locker(mutex_);
	if (!finished_)
		return std::nullopt;

	Job job = std::move(jobs_.front());
	jobs_.erase(jobs_.begin());
	finished_--;

	for (size_t i = 0; i < kMaxOutputs; i++) {
		if (job.outputs[i])
			setBytesUsed(*job.outputs[i],
				     { outputSizes_[i].data(), job.result < 0 ? 0 : outputSizes_[i].size() });
	}

	return job;
}

void ConversionStage::Worker::run()
{
	pthread_setname_np(pthread_self(), "PadwalkConvert");
	MutexLocker locker(mutex_);

	while (true) {
		changed_.wait(locker, [this] { return stopping_ || finished_ < jobs_.size(); });
		if (stopping_)
			return;

		const Job job = jobs_[finished_];
		locker.unlock();

		/* A fault that lasts would otherwise flood the log. */
		const Status status = process(job);
		if (!status.ok() && status.code() != lastResult_)
			LOG(Padwalk, Warning) << status.error().message;
		lastResult_ = status.code();

		locker.lock();
		jobs_[finished_++].result = status.code();
		eventfd_write(event_, 1);
	}
}

Status ConversionStage::Worker::process(const Job &job)
{
	Status converted = convert(job);
	Status released = mapper_.release();

	return converted.ok() ? std::move(released) : std::move(converted);
}

Status ConversionStage::Worker::convert(const Job &job)
{
	if (!job.input)
		return failure(-EINVAL, "A conversion has no input buffer");

	const Result<OutputPlanes> mapped = acquire(*job.input, BufferMapper::Access::Read);
	if (!mapped)
		return mapped.error();

	InputPlanes input;
	for (size_t i = 0; i < input.size(); i++)
		input[i] = (*mapped)[i].first(std::min<size_t>((*mapped)[i].size(), job.bytesUsed[i]));
	splitLastPlane(input, job.input->planes().size(), inputSizes_);

	Outputs outputs;

	for (size_t i = 0; i < outputs.size(); i++) {
		if (!job.outputs[i])
			continue;

		const Result<OutputPlanes> planes = acquire(*job.outputs[i], BufferMapper::Access::Write);
		if (!planes)
			return planes.error();

		outputs[i] = *planes;
		splitLastPlane(outputs[i], job.outputs[i]->planes().size(), outputSizes_[i]);
	}

	const Status status = write(job, input, outputs);
	Status written = status;

	/* Some clients show a buffer whatever its status, so it must not keep an old picture. */
	if (status.code() == -ENODATA) {
		std::ranges::copy(*mapped, input.begin());
		splitLastPlane(input, job.input->planes().size(), inputSizes_);
		written = write(job, input, outputs);
	}
	if (!written.ok())
		return written;

	finish(job, outputs);
	return status.error();
}

void ConversionStage::Worker::finish(const Job &job, const Outputs &outputs)
{
	for (size_t i = 0; i < kMaxOutputs; i++) {
		if (job.outputs[i] && flippers_[i])
			flippers_[i]->flip(outputs[i]);
		if (job.outputs[i] && job.tone)
			job.tone->apply(converted_[i], outputs[i]);
	}
}

Status ConversionStage::Worker::write(const Job &job, const InputPlanes &input, Outputs outputs)
{
	if (copier_ && job.outputs[converted_.size()]) {
		if (Status status = copier_->copy(input, std::exchange(outputs[converted_.size()], {})); !status.ok())
			return status;
	}

	if (isp_)
		return isp_->process(input[0], outputs, job.crop, job.isp->params, job.isp->statistics);

	return converted_.empty() ? Status() : converter_.convert(input, outputs, job.crop);
}

Result<OutputPlanes> ConversionStage::Worker::acquire(const FrameBuffer &buffer, BufferMapper::Access access)
{
	if (buffer.planes().empty())
		return failure(-EINVAL, "A frame buffer has no planes");

	OutputPlanes planes;

	for (size_t i = 0; i < std::min(planes.size(), buffer.planes().size()); i++) {
		const Result<Span<uint8_t>> plane = mapper_.acquire(buffer.planes()[i], access);
		if (!plane)
			return plane.error();

		planes[i] = *plane;
	}

	return planes;
}

ConversionStage::ConversionStage() : worker_(std::make_unique<Worker>())
{
}

ConversionStage::~ConversionStage()
{
	if (running_)
		worker_->end();
}

Status ConversionStage::configure(const ImageFormat &input, const std::vector<ImageFormat> &outputs, bool raw,
				  const std::optional<ImageFormat> &copy, Transform flips)
{
	if (running_)
		return failure(-EBUSY, "Conversion is running");

	Status status = worker_->configure(input, outputs, raw, copy, flips);
	configured_ = status.ok();
	return status;
}

Status ConversionStage::start()
{
	if (running_)
		return failure(-EBUSY, "Conversion is running");
	if (!configured_)
		return failure(-EINVAL, "Conversion is not configured");

	if (!event_.isValid()) {
		const int fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
		if (fd < 0)
			return fromErrno(-errno, "Cannot create an eventfd");

		event_ = UniqueFD(fd);
		notifier_ = std::make_unique<EventNotifier>(fd, EventNotifier::Read, this);
		notifier_->activated.connect(this, &ConversionStage::wake);
	}

	Status status = worker_->begin(event_.get());
	running_ = status.ok();
	return status;
}

void ConversionStage::stop()
{
	if (running_) {
		running_ = false;
		worker_->end();
	}

	report();
}

void ConversionStage::queue(uint32_t cookie, FrameBuffer *input, const std::array<FrameBuffer *, kMaxOutputs> &outputs,
			    const Rectangle &crop, IspJob *isp, std::shared_ptr<const ToneTable> tone)
{
	Worker::Job job = { cookie, input, {}, outputs, crop, isp, std::move(tone), -ECANCELED };

	if (input) {
		const Span<const FrameMetadata::Plane> planes = input->metadata().planes();
		for (size_t i = 0; i < std::min(planes.size(), job.bytesUsed.size()); i++)
			job.bytesUsed[i] = planes[i].bytesused;
	}

	worker_->push(job);
	if (!running_)
		report();
}

void ConversionStage::wake()
{
	eventfd_t count;
	eventfd_read(event_.get(), &count);

	report();
}

/* One job at a time, as a receiver may call queue() or stop(). */
void ConversionStage::report()
{
	while (const std::optional<Worker::Job> job = worker_->popFinished())
		done.emit(job->cookie, job->result);
}

} /* namespace libcamera::padwalk */
