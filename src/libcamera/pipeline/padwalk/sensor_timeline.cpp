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

/* How long after a frame is due it is taken to have started. */
constexpr utils::duration kStartMargin = std::chrono::milliseconds(1);

} /* namespace */

utils::time_point SensorTimeline::plausible(utils::time_point timestamp, utils::time_point previous,
					    utils::time_point now)
{
	return timestamp > now || timestamp < now - kOldestTimestamp || timestamp <= previous ? now : timestamp;
}

SensorTimeline::SensorTimeline(const SensorDelays &delays, const Readout &readout, Writer writer)
	: delays_(delays), readout_(readout), writer_(std::move(writer))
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
	hasEvents_ = false;
	current_ = trustedFrom_ = 0;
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
	starts_.clear();
	nextStart_.reset();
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

utils::duration SensorTimeline::readout() const
{
	return std::chrono::duration_cast<utils::duration>(readout_.line * readout_.rows);
}

utils::duration SensorTimeline::blanking() const
{
	const auto lines = inEffect_.find(V4L2_CID_VBLANK);
	return std::chrono::duration_cast<utils::duration>(readout_.line *
							   (lines == inEffect_.end() ? 0 : std::max(lines->second, 0)));
}

void SensorTimeline::beginFrame(FrameNumber number, utils::time_point time, utils::time_point now)
{
	current_ = number;
	nextStart_.reset();

	/* News of a frame may come late, after a set() that followed its start. */
	for (Staged &staged : staged_) {
		if (time >= staged.since)
			staged.framesToWait--;
	}
	writeDue(now);

	holding_ = false;
	stageHeld(now);
}

void SensorTimeline::frameStarted(FrameNumber number, utils::time_point time, utils::time_point now)
{
	time = plausible(time, {}, now);
	starts_.note(number, time);
	hasEvents_ = true;
	nextStart_.reset();

	if (number > current_)
		beginFrame(number, time, now);
}

std::optional<utils::time_point> SensorTimeline::deadline() const
{
	return nextStart_ ? std::optional(*nextStart_ + std::min(kStartMargin, readout() / 4)) : std::nullopt;
}

void SensorTimeline::poll(utils::time_point now)
{
	if (nextStart_ && now >= *deadline())
		beginFrame(current_ + 1, *nextStart_, now);
}

/* Finds the frame, captured or dropped, during which each write was made. */
void SensorTimeline::placeWrites(FrameNumber captured)
{
	for (Written &write : written_) {
		const std::optional<FrameNumber> frame = write.firstFrame ? std::nullopt : starts_.frameAt(write.time);
		if (!frame || *frame > captured)
			continue;

		write.firstFrame = *frame + delay(write.id);
		if (write.id != kMarkId)
			trustedFrom_ = std::max(trustedFrom_, *write.firstFrame + delays_.uncertainty);
	}
}

void SensorTimeline::frameCaptured(FrameNumber number, utils::time_point timestamp, bool isStart, utils::time_point now)
{
	const utils::time_point time =
		plausible(timestamp, captured_.empty() ? utils::time_point() : captured_.back().timestamp, now);

	/* Without a timestamp, nothing tells how much of the blanking is left. */
	const bool stamped = time == timestamp;
	isStart &= stamped;

	const auto nextStart = [&] {
		return stamped ? time + (isStart ? readout() : utils::duration()) + blanking() : time;
	};
	if (isStart)
		starts_.note(number, time);
	else if (!hasEvents_)
		starts_.note(number + 1, nextStart());
	else if (!starts_.knows(number))
		starts_.note(number, time - readout());

	placeWrites(number);
	recordFrame(number, time);

	/* What has waited a whole frame for a start that nobody reported goes now. */
	if (current_ < number)
		beginFrame(number, time, now);

	holding_ = current_ == number;
	if (!holding_ || hasEvents_)
		return;

	/* This frame may have had another blanking than the last. */
	nextStart_ = nextStart();
	if (!isStart)
		starts_.note(number + 1, *nextStart_);

	if (stamped)
		poll(now);
	else
		beginFrame(number + 1, time, now);
}

void SensorTimeline::recordFrame(FrameNumber number, utils::time_point timestamp)
{
	const auto isInEffect = [&](const Written &write) { return write.firstFrame && *write.firstFrame <= number; };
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

	if (held_.empty() && staged_.empty() && allArrived && number >= trustedFrom_)
		captured_.back().settledAt = changes_;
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
