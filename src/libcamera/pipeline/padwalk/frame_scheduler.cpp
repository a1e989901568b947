/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Decides which frame each request gets
 */

#include "frame_scheduler.h"

#include <algorithm>
#include <utility>

#include "padwalk/base/log.h"

namespace libcamera::padwalk {

namespace {

/* No driver is known to need more buffers than these to capture every frame. */
constexpr FrameNumber kFramesFed = 3;
/* Frames that nobody wants get their buffers no further ahead. */
constexpr FrameNumber kLookAhead = 4;

/* A fault that lasts longer must reach the client. */
constexpr unsigned int kMostDamagedDropped = 8;
/* After the first a request takes a frame with other controls, and after the second it is cancelled. */
constexpr unsigned int kAttemptsForControls = 4;
constexpr unsigned int kAttemptsForBuffers = 16;

} /* namespace */

FrameScheduler::FrameScheduler(Receiver &receiver, ControlQueue &controls, int64_t longest,
			       const std::optional<DurationLimits> &durations, FrameNumber first)
	: receiver_(receiver), controls_(controls), firstGood_(first), longestDuration_(longest),
	  wantedDuration_(durations ? durations->shortest : 0)
{
}

void FrameScheduler::queue(FrameRequest request)
{
	controls_.dropRepeats(request.controls.exposure);
	streamsIntoSpares_ = !anyBuffer(request.direct);
	pending_.push_back({ std::move(request) });
}

std::vector<Request *> FrameScheduler::requests() const
{
	std::vector<Request *> result;
	for (const Pending &pending : pending_)
		result.push_back(pending.request.request);
	return result;
}

void FrameScheduler::frameCaptured(std::unique_ptr<Frame> frame)
{
	pacer_.frameCaptured(frame->timestamp);
	controls_.frameCaptured(*frame);
	load_.frameCaptured(frame->number);
	latestControls_ = frame->sensor.controlsFor;

	const FrameNumber number = frame->number;
	frames_[number] = std::move(frame);
}

void FrameScheduler::bufferReady(const Receiver::Capture &capture)
{
	for (Pending &pending : pending_) {
		if (pending.atNode[capture.node] != capture.buffer)
			continue;

		pending.atNode[capture.node] = nullptr;
		pending.captured[capture.node] = capture.frame.value_or(-1);
		if (pending.stale && !anyBuffer(pending.atNode))
			pending.queued = pending.stale = false;
		break;
	}

	if (capture.isFirst)
		latestIsDirect_ = std::ranges::any_of(pending_, [&](const Pending &pending) {
			return pending.queued && frameOf(pending) == capture.frame;
		});

	if (capture.node != receiver_.inputIndex() || !receiver_.input().isSpare(capture.buffer))
		return;

	/* Many clients show a frame whatever its status. */
	const bool damaged = capture.buffer->metadata().status != FrameMetadata::FrameSuccess;
	damagedInARow_ = damaged ? std::min(damagedInARow_, kMostDamagedDropped) + 1 : 0;

	const auto frame = frames_.find(capture.frame.value_or(-1));
	if (frame == frames_.end() || (damaged && damagedInARow_ <= kMostDamagedDropped)) {
		receiver_.input().returnSpare(capture.buffer);
		return;
	}

	frame->second->input = capture.buffer;
	frame->second->inputIsSpare = true;
}

void FrameScheduler::schedule()
{
	const size_t waiting = frames_.size();
	scheduleRequests();
	matchFrames();

	const bool missed = !pending_.empty() && hasMissedItsFrame(pending_.front());
	if (missed)
		scheduleAgain();

	/* Frames that nobody takes have freed their buffers. */
	if (missed || frames_.size() < waiting) {
		scheduleRequests();
		matchFrames();
	}

	feed();
}

void FrameScheduler::scheduleRequests()
{
	const auto waiting =
		std::ranges::find_if(frames_, [](const auto &entry) { return entry.second->input != nullptr; });
	FrameNumber frame = std::max(
		{ firstGood_, load_.freeAt(), waiting == frames_.end() ? receiver_.latest() + 1 : waiting->first });

	bool mayApply = true;
	for (Pending &pending : pending_) {
		if (pending.failed)
			continue;

		const FrameNumber turn = load_.isOverloaded() ? frame : 0;
		if (!scheduleRequest(pending, frame, mayApply))
			break;

		/* One that keeps missing its frame has the sensor to itself. */
		if (pending.attempts > 1)
			break;

		mayApply = pending.controlsFor.has_value();
		frame = std::max(frame, turn) + load_.stride();
	}
}

/* Raises \a frame to the one that the request is going to get. False if the requests after it must wait. */
bool FrameScheduler::scheduleRequest(Pending &pending, FrameNumber &frame, bool mayApply)
{
	if (pending.stale)
		return false;

	const FrameNumber latest = receiver_.latest();
	if (pending.queued)
		frame = frameOf(pending);
	else if (pending.isDirect())
		frame = std::max(frame, receiver_.nextFrame());

	if (mayApply && frame <= latest + controls_.lead() && !std::exchange(pending.sourceIsSet, true))
		controls_.applyToSource(pending.request.controls.source);

	if (!pending.notBefore && !pace(pending, frame)) {
		check(pending, receiver_.feed(latest + kLookAhead));
		return false;
	}

	if (!pending.queued) {
		/* Until the first frame has come, nobody can tell which one a control would reach. */
		const FrameNumber earliest =
			std::max(std::max<FrameNumber>(latest, 0) + controls_.lead(), controls_.lastQueuedFor() + 1);
		const bool changesExposure = !pending.request.controls.exposure.empty();
		frame = std::max(
			{ frame, *pending.notBefore, pending.controlsFor.value_or(changesExposure ? earliest : 0) });
	}

	if (mayApply && pending.sourceIsSet && !pending.controlsFor)
		applyExposure(pending, frame);

	if (pending.isDirect())
		return pending.queued || queueBuffers(pending, frame);

	return check(pending, receiver_.feedSpares(std::min(frame, latest + kLookAhead))) &&
	       frame < receiver_.nextFrame(receiver_.inputIndex());
}

/* False while the frame that is due lies too far ahead to tell. */
bool FrameScheduler::pace(Pending &pending, FrameNumber frame)
{
	if (const std::optional<DurationLimits> &durations = pending.request.controls.durations)
		wantedDuration_ = durations->shortest;

	/* Blanking gives any duration up to its longest. */
	pacer_.setDurations(controls_.frameInterval().value_or(longestDuration_), wantedDuration_);

	const FrameNumber next = receiver_.latest() + 1;
	auto ahead = static_cast<unsigned int>(std::max<FrameNumber>(frame - next, 0));
	for (; !pacer_.isDue(ahead); ahead++) {
		if (ahead >= kLookAhead)
			return false;
	}

	pacer_.keep(ahead);
	pending.notBefore = pacer_.dropsFrames() ? next + ahead : firstGood_;
	if (pacer_.dropsFrames())
		pending.request.duration = pacer_.wanted();
	return true;
}

void FrameScheduler::applyExposure(Pending &pending, FrameNumber frame)
{
	const ControlList &exposure = pending.request.controls.exposure;
	const FrameNumber reached = receiver_.latest() + controls_.lead();

	if (!exposure.empty()) {
		if (receiver_.latest() < 0 || frame > reached || reached <= controls_.lastQueuedFor())
			return;
		controls_.queueExposure(reached, exposure);
	}

	pending.controlsFor = controls_.lastQueuedFor();
	if (!std::exchange(pending.reported, true))
		controls_.report(pending.request.request);
}

/* Every node gets a buffer for the \a frame, the client's or one of its own. */
bool FrameScheduler::queueBuffers(Pending &pending, FrameNumber frame)
{
	const FrameNumber horizon = std::max(receiver_.latest() + kLookAhead, receiver_.nextFrame());
	if (!check(pending, receiver_.feed(std::min(frame - 1, horizon))) || frame > horizon)
		return false;

	const FrameRequest &request = pending.request;
	const auto &nodes = receiver_.nodes();
	const bool needsSpare = anyBuffer(request.outputs) && !request.direct[receiver_.inputIndex()];
	if (!std::ranges::all_of(nodes, &CaptureNode::hasRoom) || (needsSpare && !receiver_.input().hasSpare()))
		return false;

	pending.queued = true;
	pending.captured = {};
	for (unsigned int i = 0; i < nodes.size(); i++) {
		if (request.direct[i] && check(pending, nodes[i]->queue(request.direct[i])))
			pending.atNode[i] = request.direct[i];
	}
	return pending.failed || check(pending, receiver_.feed(frame));
}

bool FrameScheduler::check(Pending &pending, const Status &status)
{
	if (!status.ok())
		LOG(Padwalk, Debug) << status.error().message;

	pending.failed |= !status.ok();
	return status.ok();
}

/* A failure here shows with the next request. */
void FrameScheduler::feed()
{
	/* A client that has just got its buffer may queue it again in time for the last place. */
	const FrameNumber last = receiver_.latest() + kFramesFed - latestIsDirect_;
	const auto waiting =
		std::ranges::count_if(frames_, [](const auto &entry) { return entry.second->inputIsSpare; });

	if (streamsIntoSpares_)
		(void)receiver_.feedSpares(last);

	/* So may a spare buffer that waits for the processor. */
	if (receiver_.latest() >= 0 && (receiver_.needsFeeding() || load_.isOverloaded()))
		(void)receiver_.feed(last);
	else if (waiting > 1)
		(void)receiver_.feed(receiver_.latest() + kFramesFed - 1);
}

/* The last that any of its direct buffers has got, or is going to get. */
FrameNumber FrameScheduler::frameOf(const Pending &pending) const
{
	FrameNumber frame = -1;
	for (unsigned int i = 0; i < receiver_.nodes().size(); i++)
		frame = std::max(frame, pending.atNode[i] ? receiver_.frameOf(i, pending.atNode[i])
							  : pending.captured[i].value_or(-1));
	return frame;
}

ControlQueue::Fit FrameScheduler::fit(const Pending &pending, const Frame &frame) const
{
	return pending.attempts >= kAttemptsForControls ? ControlQueue::Fit::Right
							: ControlQueue::fit(frame, *pending.controlsFor);
}

Frame *FrameScheduler::matchDirect(const Pending &pending) const
{
	const auto entry = frames_.find(frameOf(pending));
	if (entry == frames_.end() || anyBuffer(pending.atNode))
		return nullptr;

	Frame &frame = *entry->second;
	const FrameRequest &request = pending.request;
	const auto isOfAnother = [&](const std::optional<FrameNumber> &number) {
		return number && *number != frame.number;
	};
	const bool lacksInput = anyBuffer(request.outputs) && !request.direct[receiver_.inputIndex()] && !frame.input;

	return lacksInput || std::ranges::any_of(pending.captured, isOfAnother) ||
			       fit(pending, frame) != ControlQueue::Fit::Right
		       ? nullptr
		       : &frame;
}

/* Each request takes the oldest frame that suits it, or the newest under overload. The other frames go. */
void FrameScheduler::matchFrames()
{
	const auto isReserved = [&](FrameNumber number) {
		return std::ranges::any_of(pending_, [&](const Pending &pending) {
			return pending.queued && !pending.stale && frameOf(pending) == number;
		});
	};

	FrameNumber after = lastTaken_;
	for (Pending &pending : pending_) {
		pending.match = nullptr;
		if (pending.failed || pending.stale || !pending.controlsFor)
			continue;

		if (pending.isDirect()) {
			if (pending.queued) {
				pending.match = matchDirect(pending);
				after = std::max(after, frameOf(pending));
			}
			continue;
		}

		for (auto entry = frames_.lower_bound(std::max(after + 1, *pending.notBefore)); entry != frames_.end();
		     ++entry) {
			if (pending.match && (!load_.isOverloaded() || isReserved(entry->first)))
				break;
			if (entry->second->input && fit(pending, *entry->second) == ControlQueue::Fit::Right)
				pending.match = entry->second.get();
		}
		after = pending.match ? pending.match->number : after;
	}

	/* Another node may still bring its buffer of a frame. */
	const FrameNumber complete = std::max(receiver_.latestOfAll(), receiver_.latest() - kFramesFed);
	for (auto entry = frames_.begin(); entry != frames_.end();) {
		const Frame &frame = *entry->second;
		if (frame.number > lastTaken_ && (frame.number > complete || isReserved(frame.number) ||
						  std::ranges::count(pending_, &frame, &Pending::match))) {
			++entry;
			continue;
		}

		if (frame.inputIsSpare)
			receiver_.input().returnSpare(frame.input);
		entry = frames_.erase(entry);
	}
}

bool FrameScheduler::hasMissedItsFrame(const Pending &first) const
{
	if (first.match || first.failed || first.stale || !first.controlsFor)
		return false;
	if (!first.isDirect())
		return first.attempts < kAttemptsForControls && latestControls_ > *first.controlsFor &&
		       receiver_.latestOfAll() == receiver_.latest();

	const bool awaitsSpare =
		anyBuffer(first.request.outputs) && receiver_.latest(receiver_.inputIndex()) < frameOf(first);
	return first.queued && !anyBuffer(first.atNode) && !awaitsSpare;
}

/* Requests complete in order and with rising timestamps, so those after the first must go again too. */
void FrameScheduler::scheduleAgain()
{
	Pending &first = pending_.front();
	LOG(Padwalk, Debug) << "Request " << first.request.request->sequence() << " has missed its frame";

	first.failed = ++first.attempts > kAttemptsForBuffers;
	if (first.failed)
		LOG(Padwalk, Warning) << "The video nodes do not capture the same frames";

	for (Pending &pending : pending_) {
		ControlList &exposure = pending.request.controls.exposure;
		if (std::exchange(pending.controlsFor, std::nullopt)) {
			/* A trigger acts once. */
			ControlList again(controls::controls);
			overwrite(again, exposure, &controls::AfTrigger);
			exposure = std::move(again);
			controls_.undo(first.request.controls.exposure, exposure);
		}

		pending.match = nullptr;
		pending.queued = pending.stale = anyBuffer(pending.atNode);
	}
}

std::unique_ptr<Frame> FrameScheduler::take()
{
	if (pending_.empty() || !pending_.front().match)
		return nullptr;

	lastTaken_ = pending_.front().match->number;
	std::unique_ptr<Frame> frame = std::move(frames_.extract(lastTaken_).mapped());
	frame->request = std::move(pending_.front().request);
	pending_.pop_front();
	controls_.commit(frame->request.controls.exposure);

	if (FrameBuffer *own = frame->request.direct[receiver_.inputIndex()])
		frame->input = own;
	return frame;
}

Request *FrameScheduler::takeFailed()
{
	const auto failed = std::ranges::find_if(
		pending_, [](const Pending &pending) { return pending.failed && !anyBuffer(pending.atNode); });
	if (failed == pending_.end())
		return nullptr;

	Request *request = failed->request.request;
	pending_.erase(failed);
	return request;
}

} /* namespace libcamera::padwalk */
