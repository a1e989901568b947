/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Queues, processes and completes requests
 */

#include "request_flow.h"

#include <algorithm>
#include <utility>

#include <libcamera/control_ids.h>

#include "libcamera/internal/framebuffer.h"
#include "libcamera/internal/pipeline_handler.h"
#include "libcamera/internal/request.h"

#include "padwalk/base/log.h"
#include "padwalk/compat/controls.h"
#include "padwalk/compat/handler.h"

namespace libcamera::padwalk {

namespace {

/* A fault that lasts longer must reach the client. */
constexpr unsigned int kMostDamagedDropped = 8;

template<typename Buffers>
bool anyBuffer(const Buffers &buffers)
{
	return std::ranges::any_of(buffers, [](const FrameBuffer *buffer) { return buffer != nullptr; });
}

} /* namespace */

bool RequestFlow::Frame::converts() const
{
	return anyBuffer(outputs);
}

bool RequestFlow::Frame::capturing() const
{
	return !queued || anyBuffer(captures);
}

RequestFlow::RequestFlow(PipelineHandler *pipe, Handles &handles, ConfiguredStreams configured)
	: pipe_(pipe), handles_(handles), configured_(std::move(configured))
{
	for (unsigned int i = 0; i < configured_.nodes.size(); i++)
		configured_.nodes[i]->captured.connect(this, [this, i](FrameBuffer *buffer) { captured(i, buffer); });

	if (configured_.conversion)
		configured_.conversion->done.connect(this, &RequestFlow::processed);

	const ControlInfoMap::Map info = configured_.controlInfo();
	if (const auto limits = info.find(&controls::FrameDurationLimits); limits != info.end())
		sourceLimits_ = { limits->second.min().get<int64_t>(), limits->second.max().get<int64_t>() };
}

/* Its thread may still be at work on the frames. */
RequestFlow::~RequestFlow()
{
	configured_.conversion.reset();
}

int64_t RequestFlow::shortestDuration() const
{
	return running_ ? configured_.controls->frameInterval().value_or(sourceLimits_.shortest)
			: sourceLimits_.shortest;
}

Status RequestFlow::start(const ControlList &controls, uint32_t firstSequence)
{
	configured_.controls->apply(handles_, controls);
	configured_.crop->apply(handles_, controls, false);
	if (configured_.tone)
		configured_.tone->apply(controls);
	if (configured_.raw)
		configured_.raw->start(controls);
	configured_.sensor->start();

	lastSequence_.reset();
	firstSequence_ = firstSequence;
	damagedInARow_ = 0;
	pacer_ = {};
	pace(controls);

	const int64_t duration = configured_.controls->frameInterval().value_or(
		configured_.sensor->metadata(0).get(controls::FrameDuration).value_or(0));

	Status status = configured_.conversion ? configured_.conversion->start() : Status();
	for (const std::unique_ptr<CaptureNode> &node : configured_.nodes) {
		node->setFrameDuration(std::chrono::microseconds(duration));
		if (status.ok())
			status = node->start();
	}

	running_ = status.ok();
	if (!running_)
		stop();

	return status;
}

std::vector<Request *> RequestFlow::stop()
{
	running_ = false;

	/* Buffers that come back now belong to no frame. Conversion may still be at work on these. */
	const Frames unfinished = std::exchange(frames_, {});

	for (const std::unique_ptr<CaptureNode> &node : configured_.nodes)
		node->stop();
	if (configured_.conversion)
		configured_.conversion->stop();
	configured_.sensor->stop();

	std::vector<Request *> requests;
	for (const Frame &frame : unfinished) {
		compat::metadata(frame.request).clear();
		requests.push_back(frame.request);
	}

	return requests;
}

void RequestFlow::queue(Request *request)
{
	Frame frame{ request };
	for (const ConfiguredStreams::StreamBinding &binding : configured_.bindings) {
		/* In a request that is queued again, some may be complete. */
		FrameBuffer *buffer = request->findBuffer(binding.stream);
		if (buffer && buffer->request())
			(binding.output ? frame.outputs[*binding.output] : frame.captures[binding.node]) = buffer;
	}
	frames_.push_back(std::move(frame));

	advance();
}

void RequestFlow::apply(const ControlList &controls)
{
	configured_.controls->apply(handles_, controls);
	configured_.crop->apply(handles_, controls, true);
	if (configured_.tone)
		configured_.tone->apply(controls);
	if (configured_.raw)
		configured_.raw->apply(controls);
	pace(controls);
}

void RequestFlow::pace(const ControlList &controls)
{
	if (const std::optional<DurationLimits> limits = DurationLimits::of(controls))
		wantedDuration_ = limits->shortest;

	/* Blanking gives any duration up to its longest. */
	pacer_.setDurations(configured_.controls->frameInterval().value_or(sourceLimits_.longest), wantedDuration_);
}

unsigned int RequestFlow::queueDepth() const
{
	unsigned int depth = 0;
	for (const std::unique_ptr<CaptureNode> &node : configured_.nodes)
		depth = std::max(depth, node->queuedCount());
	return depth;
}

/* Queues buffers for the frames that come before the next one is due. False while there are more of those. */
bool RequestFlow::dropFrames()
{
	while (!pacer_.isDue(queueDepth())) {
		if (std::ranges::any_of(configured_.nodes, &CaptureNode::isFed))
			return false;

		/* If the node takes no buffer, the request will show it. */
		for (const std::unique_ptr<CaptureNode> &node : configured_.nodes) {
			if (!node->dropFrame().ok())
				return true;
		}
	}

	return true;
}

/* False if the frame must wait for buffers, or for its time. */
bool RequestFlow::submit(Frame &frame)
{
	pace(frame.request->controls());
	if (!dropFrames() || !std::ranges::all_of(configured_.nodes, &CaptureNode::hasRoom))
		return false;

	if (frame.converts()) {
		frame.spare = !frame.captures[0];
		frame.input = frame.spare ? configured_.nodes[0]->takeSpare() : frame.captures[0];
		if (!frame.input)
			return false;
		frame.captures[0] = frame.input;
	}

	frame.queued = true;
	pacer_.keep(queueDepth());
	if (pacer_.dropsFrames())
		frame.duration = pacer_.wanted();

	for (unsigned int i = 0; i < configured_.nodes.size(); i++) {
		FrameBuffer *buffer = frame.captures[i];
		if (!buffer || configured_.nodes[i]->queue(buffer).ok())
			continue;

		frame.captures[i] = nullptr;
		buffer->_d()->cancel();
		if (buffer == frame.input)
			deliverOutputs(frame, FrameMetadata::FrameCancelled);
		else
			completeBuffer(frame, buffer);
	}

	return true;
}

void RequestFlow::applyControls()
{
	unsigned int ahead = 0;

	for (Frame &frame : frames_) {
		if (!frame.capturing())
			continue;
		if (ahead++ > configured_.sensor->latency())
			break;
		if (std::exchange(frame.controlsApplied, true))
			continue;

		const ControlList &controls = frame.request->controls();
		ControlList &metadata = compat::metadata(frame.request);

		configured_.controls->apply(handles_, controls);
		configured_.controls->report(metadata);
		if (configured_.raw)
			configured_.raw->applyToSensor(controls);
		if (configured_.tone) {
			configured_.tone->apply(controls);
			configured_.tone->report(metadata);
			frame.tone = configured_.tone->table();
		}

		ScalerCrop &crop = *configured_.crop;
		crop.apply(handles_, controls, true);
		metadata.set(controls::ScalerCrop, crop.inView());
		if (configured_.conversion)
			frame.crop = crop.inSoftware(pictureSize(configured_.captured));
	}
}

void RequestFlow::advance()
{
	if (running_) {
		applyControls();

		for (Frame &frame : frames_) {
			if (!frame.queued && !submit(frame))
				break;
		}
	}

	completeFrames();
}

void RequestFlow::captured(unsigned int node, FrameBuffer *buffer)
{
	const FrameMetadata &result = buffer->metadata();
	const bool cancelled = result.status == FrameMetadata::FrameCancelled;

	if (!cancelled)
		noteFrame(result);

	const auto frame = std::ranges::find_if(
		frames_, [&](const Frame &entry) { return entry.queued && entry.captures[node] == buffer; });

	if (frame != frames_.end() && !(result.status == FrameMetadata::FrameError && captureAgain(frame))) {
		frame->captures[node] = nullptr;
		if (result.status == FrameMetadata::FrameSuccess)
			damagedInARow_ = 0;

		ControlList &metadata = compat::metadata(frame->request);
		if (!cancelled && !metadata.contains(controls::SensorTimestamp.id())) {
			metadata.set(controls::SensorTimestamp, result.timestamp);
			if (frame->duration)
				metadata.set(controls::FrameDuration, *frame->duration);

			/* A frame interval that is there already has the last word. */
			for (const auto &[id, value] : configured_.sensor->metadata(result.sequence)) {
				if (!metadata.contains(id))
					metadata.set(id, value);
			}
		}

		if (!node && !cancelled && configured_.raw)
			prepareRaw(*frame, buffer);

		if (buffer != frame->input)
			completeBuffer(*frame, buffer);
		else if (cancelled)
			deliverOutputs(*frame, result.status);
		else
			configured_.conversion->queue(frame->request->sequence(), buffer, frame->outputs, frame->crop,
						      frame->isp.get(), frame->tone);
	}

	advance();
}

/*
 * Many clients show a frame whatever its status, so a damaged one is dropped if it
 * is in no buffer of theirs. Each request then takes the frame of the one after it.
 */
bool RequestFlow::captureAgain(Frames::iterator frame)
{
	const auto end = std::ranges::find(frame, frames_.end(), false, &Frame::queued);
	const auto usesSpare = [](const Frame &entry) { return entry.spare && entry.captures[0]; };
	FrameBuffer *damaged = frame->input;

	if (configured_.nodes.size() > 1 || damagedInARow_ == kMostDamagedDropped ||
	    !std::all_of(frame, end, usesSpare) || !configured_.nodes[0]->queue(damaged).ok())
		return false;

	for (auto next = std::next(frame); next != end; frame = next++)
		frame->input = frame->captures[0] = next->input;
	frame->input = frame->captures[0] = damaged;

	damagedInARow_++;
	return true;
}

/* Several nodes report each frame of the sensor. */
void RequestFlow::noteFrame(const FrameMetadata &result)
{
	if (configured_.nodes.size() > 1 && lastSequence_ &&
	    static_cast<int32_t>(result.sequence - *lastSequence_) <= 0)
		return;

	lastSequence_ = result.sequence;
	pacer_.frameCaptured(result.timestamp);
	configured_.sensor->frameCaptured(result.sequence, result.timestamp);
	if (configured_.raw)
		configured_.raw->frameCaptured(result.sequence, result.timestamp);
}

/* A buffer of a raw stream goes through the ISP too if the exposure depends on it. */
void RequestFlow::prepareRaw(Frame &frame, FrameBuffer *buffer)
{
	RawControls &raw = *configured_.raw;
	ControlList &metadata = compat::metadata(frame.request);
	const IspParams &params = raw.prepare(buffer->metadata().sequence, frame.request->controls(), metadata);

	if (!frame.input && (buffer->metadata().status != FrameMetadata::FrameSuccess || !raw.measuresExposure())) {
		raw.process(buffer->metadata().sequence, {}, metadata);
		return;
	}

	if (idleJobs_.empty())
		idleJobs_.push_back(std::make_unique<IspJob>());

	frame.isp = std::move(idleJobs_.back());
	idleJobs_.pop_back();
	frame.isp->params = params;
	frame.input = buffer;
}

void RequestFlow::processed(uint32_t sequence, int result)
{
	const auto frame =
		std::ranges::find(frames_, sequence, [](const Frame &entry) { return entry.request->sequence(); });
	if (frame == frames_.end())
		return;

	const FrameMetadata &input = frame->input->metadata();
	const FrameMetadata::Status status = result < 0 ? FrameMetadata::FrameError : input.status;

	if (frame->isp) {
		if (status != FrameMetadata::FrameSuccess)
			frame->isp->statistics = {};

		configured_.raw->process(input.sequence, frame->isp->statistics, compat::metadata(frame->request));
		idleJobs_.push_back(std::move(frame->isp));
	}

	deliverOutputs(*frame, status);
	advance();
}

void RequestFlow::deliverOutputs(Frame &frame, FrameMetadata::Status status)
{
	FrameBuffer *input = std::exchange(frame.input, nullptr);

	for (FrameBuffer *output : std::exchange(frame.outputs, {})) {
		if (!output)
			continue;

		FrameMetadata &metadata = output->_d()->metadata();
		metadata.status = status;
		metadata.sequence = input->metadata().sequence;
		metadata.timestamp = input->metadata().timestamp;
		completeBuffer(frame, output);
	}

	if (frame.spare)
		configured_.nodes[0]->returnSpare(input);
	else
		completeBuffer(frame, input);
}

void RequestFlow::completeBuffer(Frame &frame, FrameBuffer *buffer)
{
	buffer->_d()->metadata().sequence += firstSequence_;
	pipe_->completeBuffer(frame.request, buffer);
}

/* Completing a request makes libcamera queue the next, and so changes the list. */
void RequestFlow::completeFrames()
{
	while (true) {
		const auto frame = std::ranges::find_if(
			frames_, [](const Frame &entry) { return !entry.request->hasPendingBuffers(); });
		if (frame == frames_.end())
			return;

		Request *request = frame->request;
		frames_.erase(frame);
		compat::publish(compat::metadata(request));
		pipe_->completeRequest(request);

		if (running_ && frames_.empty())
			idle.emit();
	}
}

} /* namespace libcamera::padwalk */
