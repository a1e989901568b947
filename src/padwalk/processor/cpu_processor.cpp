/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the processors that run on the CPU have in common
 */

#include "padwalk/processor/cpu_processor.h"

#include <libcamera/formats.h>

#include <algorithm>
#include <errno.h>
#include <pthread.h>
#include <sys/eventfd.h>
#include <system_error>
#include <utility>

#include "libcamera/internal/framebuffer.h"

#include "padwalk/base/log.h"
#include "padwalk/compat/span.h"

namespace libcamera::padwalk {

namespace {

/* A buffer with too few planes has the remaining ones at the end of its last. */
template<typename Planes>
void splitLastPlane(Planes &planes, size_t count, const std::vector<unsigned int> &sizes)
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

Status CpuProcessor::configure(const Config &config)
{
	if (thread_.joinable())
		return failure(-EBUSY, "Conversion is running");

	configured_ = false;
	std::vector<ImageFormat> outputs = config.outputs;
	if (config.copy)
		outputs.push_back(*config.copy);
	if (outputs.size() > kMaxOutputs)
		return failure(-EINVAL, "Conversion makes up to ", kMaxOutputs, " outputs, not ", outputs.size());

	if (Status status = configurePass(config); !status.ok())
		return status;

	copier_.reset();
	widener_.reset();
	copyIndex_ = config.outputs.size();
	if (config.copy && config.copy->pixelFormat == formats::R16 && config.input.pixelFormat != formats::R16) {
		Result<SampleWidener> widener = SampleWidener::create(config.input, *config.copy);
		if (!widener)
			return widener.error();
		widener_ = std::move(*widener);
	} else if (config.copy) {
		const Result<RowCopier> copier = RowCopier::create(config.input, *config.copy);
		if (!copier)
			return copier.error();
		copier_ = *copier;
	}

	corrects_ = config.corrects;
	inputSizes_ = planeSizes(config.input);
	outputSizes_ = {};
	flippers_ = {};
	for (size_t i = 0; i < outputs.size(); i++) {
		outputSizes_[i] = planeSizes(outputs[i]);
		if (!!config.flips && canFlip(outputs[i]))
			flippers_[i].emplace(outputs[i], config.flips);
	}

	configured_ = true;
	return {};
}

Status CpuProcessor::start()
{
	if (thread_.joinable())
		return failure(-EBUSY, "Conversion is running");
	if (!configured_)
		return failure(-EINVAL, "Conversion is not configured");

	if (!event_.isValid()) {
		const int fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
		if (fd < 0)
			return fromErrno(-errno, "Cannot create an eventfd");

		event_ = UniqueFD(fd);
		notifier_ = std::make_unique<EventNotifier>(fd, EventNotifier::Read);
		notifier_->activated.connect(this, &CpuProcessor::report);
	}

	startPass();
	result_ = 0;
	state_ = State::Idle;
	try {
		thread_ = std::thread(&CpuProcessor::run, this);
	} catch (const std::system_error &error) {
		state_ = State::Stopped;
		return fromErrno(-error.code().value(), "Cannot start a thread for conversion");
	}
	return {};
}

void CpuProcessor::stop()
{
	if (!thread_.joinable())
		return;

	{
		MutexLocker locker(mutex_);
		state_ = State::Stopped;
	}
	changed_.notify_one();
	thread_.join();
	mapper_.clear();
}

void CpuProcessor::process(const Job &job)
{
	job_ = job;
	bytesUsed_ = {};
	const Span<const FrameMetadata::Plane> planes = job.input->metadata().planes();
	for (size_t i = 0; i < std::min(planes.size(), bytesUsed_.size()); i++)
		bytesUsed_[i] = planes[i].bytesused;

	{
		MutexLocker locker(mutex_);
		state_ = State::Working;
	}
	changed_.notify_one();
}

void CpuProcessor::run()
{
	pthread_setname_np(pthread_self(), "PadwalkConvert");

	MutexLocker locker(mutex_);
	while (true) {
		changed_.wait(locker, [this] { return state_ == State::Stopped || state_ == State::Working; });
		if (state_ == State::Stopped)
			return;
		locker.unlock();

		const Status converted = convert();
		const Status released = mapper_.release();
		const Status &status = converted.ok() ? released : converted;

		/* A fault that lasts would otherwise flood the log. */
		if (std::exchange(result_, status.code()) != status.code() && !status.ok())
			LOG(Padwalk, Warning) << status.error().message;

		locker.lock();
		if (state_ == State::Working)
			state_ = State::Finished;
		eventfd_write(event_.get(), 1);
	}
}

Status CpuProcessor::convert()
{
	const bool corrects = corrects_ && job_.params;
	const Result<OutputPlanes> mapped =
		acquire(*job_.input, corrects ? BufferMapper::Access::ReadWrite : BufferMapper::Access::Read);
	if (!mapped)
		return mapped.error();

	if (corrects) {
		OutputPlanes whole = *mapped;
		splitLastPlane(whole, job_.input->planes().size(), inputSizes_);
		if (Status status = correct(job_, whole); !status.ok())
			return status;
	}

	InputPlanes input;
	for (size_t i = 0; i < input.size(); i++)
		input[i] = (*mapped)[i].first(std::min<size_t>((*mapped)[i].size(), bytesUsed_[i]));
	splitLastPlane(input, job_.input->planes().size(), inputSizes_);

	MappedOutputs outputs;
	for (size_t i = 0; i < outputs.size(); i++) {
		if (!job_.outputs[i])
			continue;

		const Result<OutputPlanes> planes = acquire(*job_.outputs[i], BufferMapper::Access::Write);
		if (!planes)
			return planes.error();
		outputs[i] = *planes;
		splitLastPlane(outputs[i], job_.outputs[i]->planes().size(), outputSizes_[i]);
	}

	const Status status = write(input, outputs);
	Status written = status;

	/* Some clients show a buffer whatever its status, so it must not keep an old picture. */
	if (status.code() == -ENODATA) {
		std::ranges::copy(*mapped, input.begin());
		splitLastPlane(input, job_.input->planes().size(), inputSizes_);
		written = write(input, outputs);
	}
	if (!written.ok())
		return written;

	for (size_t i = 0; i < kMaxOutputs; i++) {
		if (job_.outputs[i] && flippers_[i])
			flippers_[i]->flip(outputs[i]);
	}
	return status.error();
}

Status CpuProcessor::write(const InputPlanes &input, MappedOutputs outputs)
{
	if ((copier_ || widener_) && job_.outputs[copyIndex_]) {
		const OutputPlanes copy = std::exchange(outputs[copyIndex_], {});
		if (Status status = copier_ ? copier_->copy(input, copy) : widener_->copy(input, copy); !status.ok())
			return status;
	}
	return runPass(job_, input, outputs);
}

Result<OutputPlanes> CpuProcessor::acquire(const FrameBuffer &buffer, BufferMapper::Access access)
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

void CpuProcessor::report()
{
	eventfd_t count;
	eventfd_read(event_.get(), &count);

	{
		MutexLocker locker(mutex_);
		if (state_ != State::Finished)
			return;
		state_ = State::Idle;
	}

	for (size_t i = 0; i < kMaxOutputs; i++) {
		if (job_.outputs[i])
			setBytesUsed(*job_.outputs[i],
				     { outputSizes_[i].data(), result_ < 0 ? 0 : outputSizes_[i].size() });
	}
	done.emit(result_);
}

} /* namespace libcamera::padwalk */
