/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Takes each frame from its capture to the completion of its request
 */

#include "request_flow.h"

#include <algorithm>
#include <utility>

#include <libcamera/control_ids.h>

#include "libcamera/internal/framebuffer.h"
#include "libcamera/internal/pipeline_handler.h"
#include "libcamera/internal/request.h"

#include "padwalk/compat/controls.h"
#include "padwalk/compat/handler.h"

namespace libcamera::padwalk {

RequestFlow::RequestFlow(PipelineHandler *pipe, Handles &handles, ConfiguredStreams configured)
	: pipe_(pipe), handles_(handles), configured_(std::move(configured)),
	  controls_(handles, *configured_.source, *configured_.sensor, *configured_.algorithms)
{
	configured_.receiver->captured.connect(this, &RequestFlow::captured);
	configured_.receiver->frameStarted.connect(configured_.sensor.get(), &SensorControl::frameStarted);
	configured_.algorithms->progressed.connect(this, &RequestFlow::advance);
	configured_.processor->done.connect(this, &RequestFlow::processed);

	const ControlInfoMap::Map &info = configured_.router.info();
	if (const auto limits = info.find(&controls::FrameDurationLimits); limits != info.end())
		sourceLimits_ = { limits->second.min().get<int64_t>(), limits->second.max().get<int64_t>() };
}

/* Both may still be at work on the frames. */
RequestFlow::~RequestFlow()
{
	configured_.processor->stop();
	configured_.algorithms->stop();
}

int64_t RequestFlow::shortestDuration() const
{
	return scheduler_ ? configured_.source->frameInterval().value_or(sourceLimits_.shortest)
			  : sourceLimits_.shortest;
}

Status RequestFlow::start(const ControlList &controls, uint32_t firstSequence)
{
	overwrite(unowned_, controls);
	const RoutedControls routed = configured_.router.split(unowned_);
	unowned_.clear();

	ControlList unused(controls::controls);
	configured_.crop->apply(handles_, routed.picture, false);
	configured_.processor->setControls(routed.picture, unused);
	controls_.start(routed);
	configured_.sensor->start();

	firstSequence_ = firstSequence;
	latency_ = {};
	scheduler_.emplace(*configured_.receiver, controls_, sourceLimits_.longest, routed.durations,
			   configured_.sensor->startupFrames());
	updateFrameDuration();

	Status status = configured_.processor->start();
	if (status.ok())
		status = configured_.receiver->start(configured_.sensor->hasDistinctPhases());
	if (!status.ok())
		stop();
	return status;
}

std::vector<Request *> RequestFlow::stop()
{
	stops_++;
	configured_.receiver->stop();
	configured_.processor->stop();
	configured_.algorithms->stop();
	configured_.sensor->stop();

	std::vector<Request *> requests;
	for (const std::unique_ptr<Frame> &frame : frames_)
		requests.push_back(frame->request.request);
	if (scheduler_)
		std::ranges::copy(scheduler_->requests(), std::back_inserter(requests));

	frames_.clear();
	scheduler_.reset();

	for (Request *request : requests)
		compat::metadata(request).clear();
	return requests;
}

void RequestFlow::queue(Request *request)
{
	FrameRequest sorted{ request };
	for (const ConfiguredStreams::StreamBinding &binding : configured_.bindings)
		(binding.output ? sorted.outputs[*binding.output] : sorted.direct[binding.node]) =
			request->findBuffer(binding.stream);

	overwrite(unowned_, request->controls());
	sorted.controls = configured_.router.split(unowned_);
	unowned_.clear();

	latency_.requestQueued(isIdle());
	scheduler_->queue(std::move(sorted));
	advance();
}

void RequestFlow::apply(const ControlList &controls)
{
	controls_.applyToSource(configured_.router.split(controls).source);
	overwrite(unowned_, controls);
}

void RequestFlow::captured(const Receiver::Capture &capture)
{
	if (capture.isFirst) {
		auto frame = std::make_unique<Frame>();
		frame->number = *capture.frame;
		frame->timestamp = capture.buffer->metadata().timestamp;
		frame->sensor = configured_.sensor->frameCaptured(frame->number, frame->timestamp,
								  configured_.receiver->stampsStart());
		frame->sensorChanges = configured_.sensor->changes();

		configured_.algorithms->frameCaptured(*frame);
		scheduler_->frameCaptured(std::move(frame));
	}

	scheduler_->bufferReady(capture);
	advance();
}

/* A video node must tell a slow sensor from one that has stopped. */
void RequestFlow::updateFrameDuration()
{
	const std::chrono::microseconds interval(configured_.source->frameInterval().value_or(0));
	configured_.receiver->setFrameDuration(std::max(interval, configured_.sensor->longestDuration()));
}

/* Completing a request makes libcamera queue the next, and so comes back here. */
void RequestFlow::advance()
{
	scheduleIsDue_ = true;
	if (std::exchange(advancing_, true))
		return;

	while (scheduler_ && step()) {
	}
	advancing_ = false;

	if (scheduler_)
		updateFrameDuration();
}

/* Does the most urgent thing that can be done. False if there is none. */
bool RequestFlow::step()
{
	using enum Frame::Stage;

	const Frame::Stage last = frames_.empty() ? Finished : frames_.back()->stage;
	if (last == Prepared) {
		process(*frames_.back());
		return true;
	}
	if (last == Processed) {
		finish(*frames_.back());
		return true;
	}

	if (std::exchange(scheduleIsDue_, false))
		scheduler_->schedule();

	if (std::unique_ptr<Frame> frame = last >= Finishing ? scheduler_->take() : nullptr) {
		scheduleIsDue_ = true;
		prepare(*frames_.emplace_back(std::move(frame)));
		return true;
	}

	if (!frames_.empty() && frames_.front()->stage == Finished) {
		complete(*frames_.front());
	} else if (Request *failed = scheduler_->takeFailed()) {
		scheduleIsDue_ = true;
		pipe_->cancelRequest(failed);
	} else {
		return false;
	}

	if (scheduler_ && isIdle())
		idle.emit();
	return true;
}

void RequestFlow::prepare(Frame &frame)
{
	const FrameRequest &request = frame.request;
	ControlList &metadata = compat::metadata(request.request);

	/* Video nodes stamp one frame a little apart. */
	for (const FrameBuffer *buffer : request.direct)
		frame.timestamp = buffer ? buffer->metadata().timestamp : frame.timestamp;
	metadata.set(controls::SensorTimestamp, frame.timestamp);

	/* A frame interval that is there already has the last word. */
	if (request.duration)
		metadata.set(controls::FrameDuration, *request.duration);
	for (const auto &[id, value] : sensorMetadata(configured_.sensor->helper(), frame.sensor.values)) {
		if (!metadata.contains(id))
			metadata.set(id, value);
	}

	configured_.crop->apply(handles_, request.controls.picture, true);
	metadata.set(controls::ScalerCrop, configured_.crop->inView());
	frame.sensor.shown = configured_.crop->inSoftware(pictureSize(configured_.captured));
	configured_.processor->setControls(request.controls.picture, metadata);

	if (latency_.isTooLong(frame))
		starved.emit();

	scheduler_->load().jobBegins();
	configured_.algorithms->prepare(frame);
}

void RequestFlow::process(Frame &frame)
{
	if (!anyBuffer(frame.request.outputs) && !frame.params) {
		frame.stage = Frame::Stage::Processed;
		return;
	}

	Processor::Job job{ frame.input, frame.request.outputs, frame.sensor.shown };
	if (frame.params) {
		job.params = &*frame.params;
		job.statistics = &frame.statistics.emplace();
		job.frameTime = scheduler_->frameTime();
	}

	frame.stage = Frame::Stage::Processing;
	configured_.processor->process(job);
}

void RequestFlow::processed(int result)
{
	Frame &frame = *frames_.back();
	frame.stage = Frame::Stage::Processed;
	frame.status = result < 0 ? FrameMetadata::FrameError : frame.input->metadata().status;
	if (frame.status != FrameMetadata::FrameSuccess)
		frame.statistics.reset();

	advance();
}

void RequestFlow::finish(Frame &frame)
{
	scheduleIsDue_ = true;
	scheduler_->load().jobEnds();
	if (frame.inputIsSpare)
		configured_.receiver->input().returnSpare(std::exchange(frame.input, nullptr));

	configured_.algorithms->finish(frame);
}

void RequestFlow::complete(const Frame &frame)
{
	for (FrameBuffer *output : frame.request.outputs) {
		if (output) {
			output->_d()->metadata().status = frame.status;
			output->_d()->metadata().timestamp = frame.timestamp;
		}
	}

	Request *request = frame.request.request;
	const uint32_t sequence = firstSequence_ + static_cast<uint32_t>(frame.number);
	const unsigned int stops = stops_;

	for (const auto &[stream, buffer] : request->buffers()) {
		buffer->_d()->metadata().sequence = sequence;
		pipe_->completeBuffer(request, buffer);
		if (stops_ != stops)
			return;
	}

	frames_.pop_front();
	compat::publish(compat::metadata(request));
	pipe_->completeRequest(request);
}

} /* namespace libcamera::padwalk */
