/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * FrameDurationLimits, through frame intervals or blanking
 */

#include "padwalk/sensor/frame_timing.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "padwalk/compat/span.h"
#include "padwalk/plan/setup.h"

namespace libcamera::padwalk {

namespace {

constexpr int64_t kSecond = 1000000;

int64_t whole(SensorHelper::Microseconds time)
{
	return std::llround(time.count());
}

} /* namespace */

FrameTiming::FrameTiming(const Capabilities &capabilities, Intervals intervals, const SensorHelper &helper)
	: source_(capabilities.controlEntity()), intervalPad_(capabilities.intervalPad),
	  intervals_(std::move(intervals)), helper_(helper)
{
}

/* A driver with a list of intervals derives its blanking from them. */
bool FrameTiming::usesBlanking() const
{
	return (intervals_.values.empty() || !intervalPad_) && helper_.activeMode().frameDuration &&
	       helper_.verticalBlanking(SensorHelper::Microseconds(usual_));
}

std::optional<ControlInfo> FrameTiming::info() const
{
	int64_t shortest = usual_;
	int64_t longest = std::max(usual_, kSecond);

	if (usesBlanking()) {
		shortest = whole(helper_.activeMode().frameDuration.value.min);
		longest = whole(helper_.activeMode().frameDuration.value.max);
	} else if (!intervals_.values.empty()) {
		shortest = intervals_.values.front().microseconds();
		longest = intervals_.values.back().microseconds();
	} else if (!intervalPad_) {
		return std::nullopt;
	}

	const int64_t usual = std::min(std::max(usual_, shortest), longest);
	return ControlInfo(shortest, longest, Span<const int64_t, 2>({ usual, usual }));
}

Interval FrameTiming::pickInterval(int64_t shortest, int64_t longest) const
{
	/* Clients round: 33333 and 33366 both stand for the same rate. */
	Intervals allowed = intervals_;
	if (!allowed.continuous)
		std::erase_if(allowed.values, [&](const Interval &interval) {
			const double duration = interval.microseconds();
			return duration * 1.002 < shortest || duration > longest * 1.002;
		});

	const double rate = static_cast<double>(kSecond) / std::clamp(usual_, shortest, longest);
	if (!allowed.values.empty() || intervals_.values.empty())
		return nearestInterval(allowed, rate);

	/* Dropping frames can slow a source down, and does so evenly from a multiple of the rate. */
	return std::ranges::min(intervals_.values, {}, [rate](const Interval &interval) {
		const double ratio = interval.rate() / rate;
		return std::tuple(ratio < 1, ratio < 1 || std::abs(ratio / std::round(ratio) - 1) > 0.002,
				  std::abs(ratio - 1));
	});
}

Status FrameTiming::setBlanking(Handles &handles, int32_t lines)
{
	const Result<DeviceFile *> file = handles.file(source_);
	const Result<int32_t> reply = file ? setControl(**file, V4L2_CID_VBLANK, lines) : file.error();
	if (!reply)
		return reply.error();

	if (const std::optional<SensorHelper::Microseconds> duration = helper_.frameDuration(*reply))
		duration_ = whole(*duration);
	return {};
}

Status FrameTiming::reset(Handles &handles, const DeviceControls &controls)
{
	Status status;

	if (usesBlanking()) {
		if (const auto duration = helper_.frameDuration(controls.at(V4L2_CID_VBLANK).value))
			duration_ = whole(*duration);
	} else if (intervalPad_) {
		const Result<Interval> present = handles.interval(*intervalPad_);
		if (present)
			duration_ = present->microseconds();
		status = present ? limit(handles, usual_, usual_) : present.error();
	} else if (!intervals_.values.empty()) {
		duration_ = intervals_.values.front().microseconds();
	}

	usual_ = std::max<int64_t>(duration_.value_or(usual_), 1);

	/* Some drivers tell their rate, but take no other. */
	return isUnsupported(status.code()) || status.code() == -EPERM ? Status() : status;
}

int32_t FrameTiming::blanking(int64_t shortest, int64_t longest) const
{
	return *helper_.verticalBlanking(SensorHelper::Microseconds(std::max(std::min(usual_, longest), shortest)));
}

Status FrameTiming::limit(Handles &handles, int64_t shortest, int64_t longest)
{
	shortest = std::max<int64_t>(shortest, 1);
	longest = std::max(longest, shortest);

	if (usesBlanking()) {
		const int32_t lines = blanking(shortest, longest);
		const auto duration = helper_.frameDuration(lines);
		return duration && whole(*duration) == duration_ ? Status() : setBlanking(handles, lines);
	}

	if (!intervalPad_)
		return {};

	const Interval wanted = pickInterval(shortest, longest);
	if (wanted.microseconds() == duration_)
		return {};

	const Result<Interval> reply = handles.interval(*intervalPad_, wanted);
	if (reply)
		duration_ = reply->microseconds();
	return reply.error();
}

} /* namespace libcamera::padwalk */
