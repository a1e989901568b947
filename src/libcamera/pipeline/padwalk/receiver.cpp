/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The video nodes of a configuration, as one source of numbered frames
 */

#include "receiver.h"

#include <algorithm>

#include "padwalk/base/log.h"

namespace libcamera::padwalk {

namespace {

constexpr std::chrono::microseconds kUsualPeriod{ 33333 };

/* In nanoseconds: between an event and a timestamp of one interrupt. */
constexpr uint64_t kSameInterrupt = 1000000;
/* No new blanking can reach these. */
constexpr FrameNumber kFramesCompared = 2;

} /* namespace */

Receiver::Receiver(std::vector<std::unique_ptr<CaptureNode>> nodes, unsigned int input,
		   std::unique_ptr<FrameStartEvents> events, bool stampsStart)
	: nodes_(std::move(nodes)), input_(input), events_(std::move(events)), counter_(nodes_.size()),
	  stampsStart_(stampsStart)
{
	for (unsigned int i = 0; i < nodes_.size(); i++)
		nodes_[i]->captured.connect(this, [this, i](FrameBuffer *buffer) { bufferReady(i, buffer); });

	events_->frameStarted.connect(this, &Receiver::eventCame);
}

Status Receiver::start(bool distinctPhases)
{
	distinctPhases_ = distinctPhases;
	lastEvent_ = 0;
	counter_ = FrameCounter(nodes_.size());
	events_->start();

	for (const std::unique_ptr<CaptureNode> &node : nodes_) {
		if (Status status = node->start(); !status.ok())
			return status;
	}
	return {};
}

void Receiver::stop()
{
	events_->stop();
	for (const std::unique_ptr<CaptureNode> &node : nodes_)
		node->stop();
}

void Receiver::setFrameDuration(std::chrono::microseconds duration)
{
	period_ = duration.count() ? duration : kUsualPeriod;
	for (const std::unique_ptr<CaptureNode> &node : nodes_)
		node->setFrameDuration(duration);
}

FrameNumber Receiver::latestOfAll() const
{
	FrameNumber frame = latest();
	for (unsigned int i = 0; i < nodes_.size(); i++)
		frame = std::min(frame, counter_.latest(i));
	return frame;
}

FrameNumber Receiver::frameOf(unsigned int node, const FrameBuffer *buffer) const
{
	const std::vector<FrameBuffer *> &queued = nodes_[node]->queued();
	return counter_.latest(node) + 1 + (std::ranges::find(queued, buffer) - queued.begin());
}

FrameNumber Receiver::nextFrame() const
{
	FrameNumber frame = 0;
	for (unsigned int i = 0; i < nodes_.size(); i++)
		frame = std::max(frame, nextFrame(i));
	return frame;
}

Status Receiver::feed(FrameNumber last)
{
	for (unsigned int i = 0; i < nodes_.size(); i++) {
		CaptureNode &node = *nodes_[i];
		while (nextFrame(i) <= last && node.hasRoom()) {
			if (Status status = node.hasSpare() ? node.queueSpare() : node.queueScratch(); !status.ok())
				return status;
		}
	}
	return {};
}

Status Receiver::feedSpares(FrameNumber last)
{
	while (nextFrame(input_) <= last && input().hasRoom() && input().hasSpare()) {
		if (Status status = feed(nextFrame(input_)); !status.ok())
			return status;
	}
	return {};
}

void Receiver::bufferReady(unsigned int node, FrameBuffer *buffer)
{
	const FrameMetadata &metadata = buffer->metadata();
	const FrameNumber before = latest();
	const std::optional<FrameNumber> frame =
		counter_.captured(node, metadata.sequence, metadata.timestamp, period_);

	if (before < 0)
		events_->listen();
	compareStamps();
	captured.emit({ node, buffer, frame, latest() > before });
}

void Receiver::eventCame(const FrameSync &event)
{
	lastEvent_ = event.timestamp;
	compareStamps();

	const std::chrono::microseconds later = stampsStart_ ? period_ / 4 : std::chrono::microseconds();
	frameStarted.emit(counter_.started(event.sequence, event.timestamp, later), event.timestamp);
}

/* No driver of a receiver sets V4L2_BUF_FLAG_TSTAMP_SRC_SOE, and libcamera would not pass it on. */
void Receiver::compareStamps()
{
	const uint64_t stamp = counter_.timestamp();
	if (stampsStart_ || !distinctPhases_ || latest() >= kFramesCompared || !lastEvent_ ||
	    std::max(stamp, lastEvent_) - std::min(stamp, lastEvent_) > kSameInterrupt)
		return;

	LOG(Padwalk, Debug) << "The driver stamps the start of each frame";
	stampsStart_ = true;
}

} /* namespace libcamera::padwalk */
