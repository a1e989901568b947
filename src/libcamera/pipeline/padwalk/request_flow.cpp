/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The way of requests through a pipeline
 */

#include "request_flow.h"

#include <algorithm>
#include <utility>

#include <libcamera/control_ids.h>

#include "libcamera/internal/framebuffer.h"
#include "libcamera/internal/pipeline_handler.h"
#include "libcamera/internal/request.h"

namespace libcamera::padwalk {

namespace {

/* Most sensors show a new value in the second frame after it is written. */
constexpr unsigned int kControlDelay = 2;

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

RequestFlow::RequestFlow(PipelineHandler *pipe, Handles &handles, Pipeline pipeline)
	: pipe_(pipe), handles_(handles), pipeline_(std::move(pipeline))
{
	for (unsigned int i = 0; i < pipeline_.nodes.size(); i++) {
		pipeline_.nodes[i]->captured.connect(this, [this, i](FrameBuffer *buffer) { captured(i, buffer); });
		pipeline_.nodes[i]->failed.connect(this, &RequestFlow::stop);
	}

	if (pipeline_.processor)
		pipeline_.processor->done.connect(this, &RequestFlow::processed);
}

int RequestFlow::start(const ControlList *controls)
{
	if (controls) {
		pipeline_.controls->apply(handles_, *controls);
		if (pipeline_.crop)
			pipeline_.crop->apply(handles_, *controls, false);
	}

	int ret = pipeline_.processor ? pipeline_.processor->start(controls) : 0;
	for (const std::unique_ptr<CaptureNode> &node : pipeline_.nodes) {
		node->setFrameDuration(std::chrono::microseconds(pipeline_.controls->frameDuration().value_or(0)));
		ret = ret ? ret : node->start();
	}

	running_ = !ret;
	if (ret)
		stop();

	return ret;
}

void RequestFlow::stop()
{
	running_ = false;

	for (const std::unique_ptr<CaptureNode> &node : pipeline_.nodes)
		node->stop();
	if (pipeline_.processor)
		pipeline_.processor->stop();

	while (!frames_.empty()) {
		Request *request = frames_.front().request;
		frames_.pop_front();
		pipe_->cancelRequest(request);
	}
}

int RequestFlow::queue(Request *request)
{
	if (!running_)
		return -EIO;

	Frame frame{ request };
	for (const Pipeline::Outlet &outlet : pipeline_.outlets) {
		FrameBuffer *buffer = request->findBuffer(outlet.stream);
		(outlet.output ? frame.outputs[*outlet.output] : frame.captures[outlet.node]) = buffer;
	}
	frames_.push_back(frame);

	if (pipeline_.processor && pipeline_.processor->raw())
		pipeline_.processor->raw()->queueRequest(request->sequence(), request->controls());

	advance();
	return 0;
}

/* False if the frame must wait for buffers. */
bool RequestFlow::submit(Frame &frame)
{
	if (!std::ranges::all_of(pipeline_.nodes, &CaptureNode::hasRoom))
		return false;

	if (frame.converts()) {
		frame.spare = !frame.captures[0];
		frame.input = frame.spare ? pipeline_.nodes[0]->takeSpare() : frame.captures[0];
		if (!frame.input)
			return false;
		frame.captures[0] = frame.input;
	}

	frame.queued = true;

	for (unsigned int i = 0; i < pipeline_.nodes.size(); i++) {
		FrameBuffer *buffer = frame.captures[i];
		if (!buffer || !pipeline_.nodes[i]->queue(buffer))
			continue;

		frame.captures[i] = nullptr;
		buffer->_d()->cancel();
		if (buffer == frame.input)
			deliverOutputs(frame, FrameMetadata::FrameCancelled);
		else
			pipe_->completeBuffer(frame.request, buffer);
	}

	return true;
}

void RequestFlow::applyControls()
{
	unsigned int ahead = 0;

	for (Frame &frame : frames_) {
		if (!frame.capturing())
			continue;
		if (ahead++ > kControlDelay)
			break;
		if (std::exchange(frame.controlsApplied, true))
			continue;

		const ControlList &controls = frame.request->controls();
		ControlList &metadata = frame.request->_d()->metadata();

		pipeline_.controls->apply(handles_, controls);
		pipeline_.controls->report(metadata);

		if (std::optional<ScalerCrop> &crop = pipeline_.crop) {
			crop->apply(handles_, controls, true);
			metadata.set(controls::ScalerCrop, crop->crop());
			if (pipeline_.processor)
				frame.crop = crop->inSoftware(pictureSize(pipeline_.processor->input()));
		}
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

	if (!node && !cancelled && pipeline_.processor && pipeline_.processor->raw())
		pipeline_.processor->raw()->frameCaptured(result.sequence, result.timestamp);

	const auto frame = std::ranges::find_if(frames_, [&](const Frame &entry) {
		return entry.queued && entry.captures[node] == buffer;
	});

	if (frame != frames_.end()) {
		frame->captures[node] = nullptr;

		ControlList &metadata = frame->request->_d()->metadata();
		if (!cancelled && !metadata.contains(controls::SensorTimestamp.id()))
			metadata.set(controls::SensorTimestamp, result.timestamp);

		if (buffer != frame->input)
			pipe_->completeBuffer(frame->request, buffer);
		else if (result.status != FrameMetadata::FrameSuccess)
			deliverOutputs(*frame, result.status);
		else
			pipeline_.processor->process(frame->request->sequence(), buffer, frame->outputs, frame->crop);
	}

	advance();
}

void RequestFlow::processed(uint32_t sequence, int result, const ControlList &metadata)
{
	const auto frame = std::ranges::find(frames_, sequence, [](const Frame &entry) { return entry.request->sequence(); });
	if (frame == frames_.end())
		return;

	frame->request->_d()->metadata().merge(metadata, ControlList::MergePolicy::OverwriteExisting);

	FrameMetadata::Status status = FrameMetadata::FrameSuccess;
	if (result)
		status = result == -ECANCELED ? FrameMetadata::FrameCancelled : FrameMetadata::FrameError;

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
		pipe_->completeBuffer(frame.request, output);
	}

	if (frame.spare)
		pipeline_.nodes[0]->returnSpare(input);
	else
		pipe_->completeBuffer(frame.request, input);
}

/* Completing a request makes libcamera queue the next, and so changes the list. */
void RequestFlow::completeFrames()
{
	while (true) {
		const auto frame = std::ranges::find_if(frames_, [](const Frame &entry) {
			return !entry.request->hasPendingBuffers();
		});
		if (frame == frames_.end())
			return;

		Request *request = frame->request;
		frames_.erase(frame);
		pipe_->completeRequest(request);
	}
}

} /* namespace libcamera::padwalk */
