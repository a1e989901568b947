/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Writes a sensor's delayed controls, and knows which frame got which values
 */

#include "sensor_timeline.h"

#include <algorithm>
#include <utility>

namespace libcamera::padwalk {

namespace {

/* Writes kept while no frame arrives. */
constexpr size_t kWritesKept = 256;

/* Older timestamps are those of another clock. */
constexpr std::chrono::seconds kOldestTimestamp{ 10 };

} /* namespace */

utils::time_point SensorTimeline::plausible(utils::time_point timestamp, utils::time_point previous,
					    utils::time_point now)
{
	return timestamp > now || timestamp < now - kOldestTimestamp || timestamp <= previous ? now : timestamp;
}

SensorTimeline::SensorTimeline(const Delays &delays, Writer writer) : delays_(delays), writer_(std::move(writer))
{
}

unsigned int SensorTimeline::latency() const
{
	return std::max({ delays_.exposure, delays_.gain, delays_.vblank });
}

unsigned int SensorTimeline::delay(uint32_t id) const
{
	switch (id) {
	case kMarkId:
		return latency();
	case V4L2_CID_VBLANK:
		return delays_.vblank;
	case V4L2_CID_EXPOSURE:
	case V4L2_CID_EXPOSURE_ABSOLUTE:
		return delays_.exposure;
	default:
		return delays_.gain;
	}
}

/* Blanking and exposure go together, or the driver would clamp the exposure. */
unsigned int SensorTimeline::lead(uint32_t id) const
{
	if (id == V4L2_CID_VBLANK || id == V4L2_CID_EXPOSURE)
		return std::max(delays_.vblank, delays_.exposure);

	return delay(id);
}

void SensorTimeline::assume(uint32_t id, std::optional<int32_t> value)
{
	if (value) {
		if (!streaming_ || !inEffect_.contains(id))
			wanted_[id] = inEffect_[id] = *value;
		return;
	}

	wanted_.erase(id);
	held_.erase(id);
	inEffect_.erase(id);
	std::erase_if(staged_, [id](const Staged &staged) { return staged.id == id; });
	std::erase_if(written_, [id](const Written &written) { return written.id == id; });
}

/* Many drivers start the sensor only when they have buffers, and until then a write reaches the first frame. */
void SensorTimeline::start()
{
	streaming_ = holding_ = true;
	lastStarted_.reset();
	frameCount_ = trustedFrom_ = 0;
	heldMark_ = lastMark_ = arrivedMark_ = 0;
}

void SensorTimeline::stop()
{
	for (const Written &write : written_)
		takeEffect(write);

	streaming_ = false;
	wanted_ = inEffect_;
	held_.clear();
	staged_.clear();
	written_.clear();
	captured_.clear();
}

void SensorTimeline::set(const SensorValues &values, utils::time_point now)
{
	bool blankingChanged = false;

	for (uint32_t id : kControls) {
		const auto given = values.find(id);
		const auto old = wanted_.find(id);
		const bool changed =
			given != values.end() && (!streaming_ || old == wanted_.end() || old->second != given->second);

		/* Drivers may move the exposure when the blanking changes. */
		if (!changed && !(id == V4L2_CID_EXPOSURE && blankingChanged && old != wanted_.end()))
			continue;

		const int32_t value = changed ? given->second : old->second;
		blankingChanged = id == V4L2_CID_VBLANK;
		wanted_[id] = value;
		changes_++;

		if (streaming_)
			held_[id] = value;
		else if (const std::optional<int32_t> chosen = writer_(id, value))
			inEffect_[id] = *chosen;
	}

	if (!holding_)
		stageHeld(now);
}

void SensorTimeline::mark(FrameNumber frame, utils::time_point now)
{
	if (!streaming_ || frame <= lastMark_)
		return;

	heldMark_ = lastMark_ = frame;
	if (!holding_)
		stageHeld(now);
}

std::optional<int32_t> SensorTimeline::largest(uint32_t id) const
{
	std::optional<int32_t> result;
	const auto take = [&](uint32_t of, int32_t value) {
		if (of == id)
			result = std::max(value, result.value_or(value));
	};

	for (const SensorValues *values : { &inEffect_, &held_ }) {
		for (const auto &[of, value] : *values)
			take(of, value);
	}
	for (const Staged &staged : staged_)
		take(staged.id, staged.value);
	for (const Written &write : written_)
		take(write.id, write.value);
	return result;
}

void SensorTimeline::takeEffect(const Written &write)
{
	if (write.id == kMarkId)
		arrivedMark_ = write.mark;
	else
		inEffect_[write.id] = write.value;
}

void SensorTimeline::stageHeld(utils::time_point now)
{
	for (uint32_t id : kControls) {
		const auto it = held_.find(id);
		if (it == held_.end())
			continue;

		const unsigned int wait = latency() - lead(id);
		std::erase_if(staged_,
			      [&](const Staged &staged) { return staged.id == id && staged.framesToWait == wait; });
		staged_.push_back({ id, it->second, wait, now });
	}

	held_.clear();

	if (const FrameNumber mark = std::exchange(heldMark_, 0)) {
		for (Staged &staged : staged_)
			staged.mark = staged.mark ? staged.mark : mark;
		written_.push_back({ kMarkId, 0, now, std::nullopt, mark });
	}
	writeDue(now);
}

void SensorTimeline::writeDue(utils::time_point now)
{
	for (const Staged &staged : staged_) {
		if (staged.framesToWait)
			continue;

		if (const std::optional<int32_t> value = writer_(staged.id, staged.value))
			written_.push_back({ staged.id, *value, now, std::nullopt, staged.mark });
	}

	std::erase_if(staged_, [](const Staged &staged) { return !staged.framesToWait; });

	while (written_.size() > kWritesKept) {
		takeEffect(written_.front());
		written_.erase(written_.begin());
	}
}

void SensorTimeline::passFrameBoundary(utils::time_point when, utils::time_point now)
{
	/* News of a frame may come late, after a set() that followed the frame. */
	for (Staged &staged : staged_) {
		if (when >= staged.since)
			staged.framesToWait--;
	}

	writeDue(now);
}

void SensorTimeline::frameStarted(FrameNumber number, utils::time_point now)
{
	lastStarted_ = number;
	passFrameBoundary(now, now);

	holding_ = false;
	stageHeld(now);
}

/* Finds the frame, captured or dropped, during which each write was made. */
void SensorTimeline::placeWrites(uint32_t step, utils::time_point timestamp)
{
	const utils::duration period =
		captured_.empty() ? utils::duration::zero() : (timestamp - captured_.back().timestamp) / step;

	for (Written &write : written_) {
		if (write.firstFrame || write.time > timestamp)
			continue;

		uint64_t framesAgo = 0;
		if (period > utils::duration::zero())
			framesAgo = std::min<uint64_t>((timestamp - write.time) / period, step - 1);

		write.firstFrame = frameCount_ - framesAgo + delay(write.id);
		if (write.id != kMarkId)
			trustedFrom_ = std::max(trustedFrom_, *write.firstFrame + delays_.uncertainty);
	}
}

void SensorTimeline::frameCaptured(FrameNumber number, utils::time_point timestamp, utils::time_point now)
{
	timestamp = plausible(timestamp, captured_.empty() ? utils::time_point() : captured_.back().timestamp, now);

	uint32_t step = 1;
	if (!captured_.empty())
		step = std::clamp<FrameNumber>(number - captured_.back().number, 1, INT32_MAX);
	frameCount_ += step;

	placeWrites(step, timestamp);

	const auto isInEffect = [&](const Written &write) {
		return write.firstFrame && *write.firstFrame <= frameCount_;
	};
	for (const Written &write : written_) {
		if (isInEffect(write))
			takeEffect(write);
	}
	std::erase_if(written_, isInEffect);

	if (captured_.size() == kFramesKept)
		captured_.pop_front();

	const auto isLate = [&](const auto &write) { return write.mark && write.mark <= arrivedMark_; };
	const bool partial = std::ranges::any_of(staged_, isLate) || std::ranges::any_of(written_, isLate);
	captured_.push_back({ number,
			      timestamp,
			      { .values = inEffect_, .controlsFor = arrivedMark_, .partial = partial },
			      std::nullopt });

	const bool allArrived = std::ranges::all_of(written_, [](const Written &write) { return write.id == kMarkId; });

	if (held_.empty() && staged_.empty() && allArrived && frameCount_ >= trustedFrom_)
		captured_.back().settledAt = changes_;

	if (!lastStarted_)
		passFrameBoundary(timestamp, now);

	/* What has waited a whole frame for an event that did not come goes now. */
	stageHeld(now);
	holding_ = lastStarted_ && *lastStarted_ <= number;
}

SensorFrame SensorTimeline::frame(FrameNumber number) const
{
	if (captured_.empty())
		return { inEffect_, false };

	const auto found = std::find_if(captured_.rbegin(), captured_.rend(),
					[&](const Captured &c) { return c.number == number; });
	const Captured &captured = found != captured_.rend() ? *found : captured_.back();

	SensorFrame result = captured.sensor;
	result.settled = captured.settledAt == changes_;
	return result;
}

} /* namespace libcamera::padwalk */
