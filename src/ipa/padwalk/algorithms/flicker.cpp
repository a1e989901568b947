/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The flicker of lamps on the mains
 */

#include "flicker.h"

#include <numeric>
#include <utility>

#include <linux/v4l2-controls.h>

#include "padwalk/sensor/control_range.h"

namespace libcamera::padwalk {

LOG_DEFINE_CATEGORY(PadwalkFlicker)

namespace {

/* Darker levels are mostly noise. */
constexpr double kDarkestStrip = 0.01;
/* After a longer gap, the phase is lost. */
constexpr FrameNumber kLongestGap = 4;

/* Bands that move by less of a period in each frame cannot be told from the scene. */
constexpr double kSlowestBands = 0.03;
constexpr double kFaintestBands = 0.008;

/* The share by which a probe shortens every other exposure, which is about half a code. */
constexpr double kProbeDepth = 0.0095;
/* In frames of rest: the first probe, the time to the next, and their length. */
constexpr unsigned int kFirstProbe = 8;
constexpr unsigned int kProbeInterval = 150;
constexpr unsigned int kProbeFrames = 12;
/* Until the last frame of a probe has come. */
constexpr unsigned int kProbeTail = 6;

/* Of each band, the mean of the middle half of the strips, so that what moves in a few does not count. */
template<typename Value>
RowChanges middleMeans(const Value &valueAt)
{
	RowChanges rows;

	for (size_t row = 0; row < rows.size(); row++) {
		std::array<double, IspStatistics::kStrips> values;
		size_t count = 0;

		for (size_t strip = 0; strip < values.size(); strip++) {
			values[count] = valueAt(row, strip);
			count += !std::isnan(values[count]);
		}

		std::ranges::partial_sort(values.begin(), values.begin() + count, values.begin() + count);
		const size_t outer = count / 4;
		rows[row] = count > 1 ? std::accumulate(values.begin() + outer, values.begin() + count - outer, 0.0) /
						(count - 2 * outer)
				      : NAN;
	}
	return rows;
}

} /* namespace */

void Flicker::configure(IPAContext &context, [[maybe_unused]] const Tuning &tuning)
{
	const SensorHelper::Mode &mode = context.sensor.activeMode();
	if (!mode.lineTime || !context.sensor.maxExposureLines(0))
		return;

	for (double period : { 1e6 / 100, 1e6 / 120 })
		searches_.emplace_back(period, mode.lineTime.value.count() * mode.size.height);
}

void Flicker::publish(IPAContext &context) const
{
	const int32_t period = mode_ == controls::FlickerAuto	  ? foundPeriod_
			       : mode_ == controls::FlickerManual ? givenPeriod_
								  : 0;
	context.flickerPeriod = period ? std::optional(SensorHelper::Microseconds(period)) : std::nullopt;
}

void Flicker::queueRequest(IPAContext &context, const ControlList &controls)
{
	takeControl(controls, controls::AeFlickerMode, controls::FlickerAuto, mode_);
	if (const std::optional<int32_t> period = controls.get(controls::AeFlickerPeriod))
		givenPeriod_ = std::clamp(*period, kShortestFlicker, kLongestFlicker);
	publish(context);

	/* The frames that the client has asked something of are to have just that. */
	context.probesNext = false;
	restingFrames_ = context.probeLines ? 0 : restingFrames_;
}

void Flicker::process(IPAContext &context, const MeasuredFrame &frame)
{
	const std::optional<SensorHelper::Microseconds> duration = context.sensor.frameDuration(frame.sensor.vblank);
	context.probesNext = false;
	if (mode_ != controls::FlickerAuto || searches_.empty() || !duration) {
		context.probeLines.reset();
		last_.reset();
		return;
	}

	Seen seen = { frame.number,
		      { 0.0, context.sensor.exposureTime(std::max(frame.sensor.lines, 1))->count() },
		      {} };
	for (size_t row = 0; row < IspStatistics::kRows; row++) {
		constexpr size_t kRowsOfBand = IspStatistics::kRows / RowChanges().size();

		for (size_t strip = 0; strip < IspStatistics::kStrips; strip++) {
			const uint16_t code = frame.statistics.strips[row][strip];
			seen.strips[row / kRowsOfBand][strip] +=
				code ? (code / 65536.0 - context.blackLevels[1]) / kRowsOfBand : NAN;
		}
	}
	for (auto &band : seen.strips)
		std::ranges::transform(band, band.begin(),
				       [](double level) { return level > kDarkestStrip ? std::log(level) : NAN; });

	if (last_ && frame.number > last_->number && frame.number - last_->number <= kLongestGap) {
		seen.timing.end = last_->timing.end + (frame.number - last_->number) * duration->count();
		search(*last_, seen);
	} else {
		std::ranges::for_each(searches_, &FlickerSearch::clear);
	}

	publish(context);
	probe(context, last_.emplace(seen));
}

void Flicker::search(const Seen &before, const Seen &after)
{
	const RowChanges changes = middleMeans(
		[&](size_t row, size_t strip) { return after.strips[row][strip] - before.strips[row][strip]; });
	for (FlickerSearch &each : searches_)
		each.add(changes, before.timing, after.timing);

	const FlickerSearch &best = *std::ranges::max_element(searches_, {}, &FlickerSearch::evidence);
	const auto period = static_cast<int32_t>(best.period());
	if (best.evidence() > 0.0 && std::exchange(foundPeriod_, period) != period)
		LOG(PadwalkFlicker, Debug)
			<< "By frame " << after.number << " the light flickers every " << period << " us";
}

/* Whether bands could be there, stand still, and be avoided. */
bool Flicker::mayHideBands(const IPAContext &context, const Seen &frame) const
{
	const double duration = context.sensor.frameDuration(context.wanted.vblank)->count();
	const RowChanges levels = middleMeans([&](size_t row, size_t strip) { return frame.strips[row][strip]; });

	return std::ranges::any_of(searches_, [&](const FlickerSearch &lamp) {
		return std::abs(std::remainder(duration / lamp.period(), 1.0)) < kSlowestBands &&
		       frame.timing.exposure > lamp.period() && lamp.swingOf(frame.timing.exposure) > kFaintestBands &&
		       lamp.amplitudeIn(levels) > kFaintestBands;
	});
}

void Flicker::probe(IPAContext &context, const Seen &frame)
{
	const bool rests = std::exchange(resting_, context.wanted) == context.wanted && !context.exposureSearching &&
			   context.automaticTime && !foundPeriod_;
	restingFrames_ = rests ? restingFrames_ % (kFirstProbe + kProbeInterval) + 1 : 0;

	/* Frames of the last probe may be on their way for a while. */
	const unsigned int step = restingFrames_ - kFirstProbe;
	if (restingFrames_ == kProbeTail || step == kProbeFrames + kProbeTail)
		context.probeLines.reset();

	if (!step && mayHideBands(context, frame)) {
		const int32_t unit = ControlRange::of(context.description, V4L2_CID_EXPOSURE)->step;
		context.probeLines =
			context.wanted.lines -
			std::max(static_cast<int32_t>(context.wanted.lines * kProbeDepth) / unit, 1) * unit;
	}
	context.probesNext = context.probeLines && step < kProbeFrames && step % 2 == 0;
}

void Flicker::report([[maybe_unused]] const IPAContext &context, ControlList &metadata) const
{
	if (mode_ == controls::FlickerAuto && !searches_.empty())
		metadata.set(controls::AeFlickerDetected, foundPeriod_);
}

void Flicker::save([[maybe_unused]] const IPAContext &context, IpaState &state) const
{
	state.flickerDetected = foundPeriod_;
}

void Flicker::restore(IPAContext &context, const IpaState &state)
{
	foundPeriod_ = state.flickerDetected;
	publish(context);
}

} /* namespace libcamera::padwalk */
