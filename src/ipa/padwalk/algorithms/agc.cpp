/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Exposure, gain and frame duration
 */

#include "agc.h"

#include <algorithm>
#include <cmath>

#include <linux/v4l2-controls.h>

#include "padwalk/sensor/control_range.h"

namespace libcamera::padwalk {

LOG_DEFINE_CATEGORY(PadwalkAgc)

namespace {

using Microseconds = SensorHelper::Microseconds;

/* Unless the client says otherwise, darkness may slow a sensor down to this. */
constexpr Microseconds kLongestAutomaticFrame{ 1e6 / 30 };
constexpr Microseconds kLongestLongFrame{ 1e6 / 8 };
/* A short exposure takes all the gain that there is before it goes beyond this. */
constexpr Microseconds kShortTime{ 1e6 / 250 };

/* A client that changes a manual value in every request never lets it settle. */
constexpr unsigned int kLongestWait = 16;

/* In stops: the least improvement that is worth a change. */
constexpr double kLeastImprovement = 0.02;

/* From here on, a time in whole lines is close enough. */
constexpr int32_t kFineLines = 16;

constexpr double kMostDigitalGain = 4.0;
constexpr double kMostGainOfStoredFrame = 16.0;

/* A frame of whole periods has a few lines too little for them, which leaves no band that shows. */
constexpr double kNearlyAPeriod = 0.02;

/* In stops: by how much a step under an unknown gain law may overshoot. */
constexpr double kOvershoot = 0.08;

/* After so many frames at rest, the next stream may start from the exposure. */
constexpr unsigned int kRestingFrames = 5;

/* In microseconds, or one where the driver does not tell. */
double lineTimeOf(const SensorHelper &sensor)
{
	return sensor.exposureTime(1).value_or(Microseconds(1)).count();
}

double mostDigitalGain(const IPAContext &context)
{
	return context.view.stored ? kMostGainOfStoredFrame : kMostDigitalGain;
}

/* A value that becomes manual stays where it was until the client moves it. */
void setMode(std::optional<int32_t> &fixed, std::optional<bool> manual, int32_t present)
{
	if (manual)
		fixed = *manual ? std::optional(fixed.value_or(present)) : std::nullopt;
}

std::optional<bool> isManual(const ControlList &list, const Control<int32_t> &mode, int32_t manual)
{
	if (const std::optional<int32_t> value = list.get(mode))
		return *value == manual;
	if (const std::optional<bool> enable = list.get(controls::AeEnable))
		return !*enable;

	return std::nullopt;
}

} /* namespace */

void Agc::configure(IPAContext &context, const Tuning &tuning)
{
	const SensorHelper &sensor = context.sensor;
	SensorSettings &wanted = context.wanted;

	const auto lines = ControlRange::of(context.description, V4L2_CID_EXPOSURE);
	if (lines && sensor.maxExposureLines(0)) {
		minLines_ = std::max(lines->min, 1);
		wanted.lines = std::max(lines->value, minLines_);
	} else {
		fixedLines_ = wanted.lines;
	}

	if (const auto codes = ControlRange::of(context.description, sensor.gainControl().value_or(0)))
		wanted.gainCode = codes->value;
	else
		fixedGain_ = wanted.gainCode;

	if (const auto vblank = ControlRange::of(context.description, V4L2_CID_VBLANK))
		wanted.vblank = defaultVblank_ = vblank->value;
	useDefaultFrameLimits(sensor);

	metering_.configure(tuning.agc);
	response_.configure(sensor);
	initial_ = wanted;

	const double last = context.view.last.exposure / lineTimeOf(sensor);
	exposure_ = std::isnormal(last) && last > 0.0 ? last : exposureOf(wanted);
}

double Agc::exposureOf(const SensorSettings &settings) const
{
	return std::max(settings.lines, 1) * response_.gain(settings.gainCode) * settings.digitalGain;
}

void Agc::useDefaultFrameLimits(const SensorHelper &sensor)
{
	const int32_t slowest =
		sensor.verticalBlanking(mode_ == controls::ExposureLong ? kLongestLongFrame : kLongestAutomaticFrame)
			.value_or(defaultVblank_);

	hasFrameLimits_ = false;
	vblank_ = { defaultVblank_, std::max(defaultVblank_, slowest) };
	manualVblank_ = sensor.verticalBlanking(Microseconds::max()).value_or(defaultVblank_);
}

void Agc::setFrameLimits(const SensorHelper &sensor, Span<const int64_t, 2> limits)
{
	const std::optional<int32_t> min = sensor.verticalBlanking(Microseconds(limits[0]));
	const std::optional<int32_t> max = sensor.verticalBlanking(Microseconds(limits[1]));

	if (!min || !max || (limits[0] <= 0 && limits[1] <= 0)) {
		useDefaultFrameLimits(sensor);
		return;
	}

	hasFrameLimits_ = true;
	vblank_ = { *min, std::max(*min, *max) };
	manualVblank_ = vblank_.max;
}

void Agc::queueRequest(IPAContext &context, const ControlList &controls)
{
	const SensorHelper &sensor = context.sensor;
	const SensorSettings before = context.wanted;
	const SensorSettings present = initial_.value_or(before);
	const bool wasManual = fixedLines_ && fixedGain_;

	if (sensor.maxExposureLines(0))
		setMode(fixedLines_, isManual(controls, controls::ExposureTimeMode, controls::ExposureTimeModeManual),
			present.lines);
	if (sensor.gainControl())
		setMode(fixedGain_, isManual(controls, controls::AnalogueGainMode, controls::AnalogueGainModeManual),
			present.gainCode);

	if (const auto time = controls.get(controls::ExposureTime); time && fixedLines_)
		fixedLines_ = sensor.exposureLines(Microseconds(*time)).value_or(*fixedLines_);
	if (const auto gain = controls.get(controls::AnalogueGain); gain && fixedGain_)
		fixedGain_ = sensor.gainCode(*gain).value_or(*fixedGain_);
	takeControl(controls, controls::AeExposureMode, controls::ExposureLong, mode_);
	if (const auto limits = controls.get(controls::FrameDurationLimits))
		setFrameLimits(sensor, *limits);
	else if (!hasFrameLimits_)
		useDefaultFrameLimits(sensor);

	const bool metersAnew = metering_.queueRequest(controls);
	if (!keepsHeadroom(context))
		headroom_.set(0.0);

	flickerPeriod_ = context.flickerPeriod;
	context.automaticTime = !fixedLines_;
	context.wanted = split(context, exposure_);
	context.automaticExposure = !(fixedLines_ && fixedGain_);

	if (!context.automaticExposure) {
		/* Switching off keeps the brightness, but a client that sets values gets just those. */
		const bool setsValues = controls.contains(controls::ExposureTime.id()) ||
					controls.contains(controls::AnalogueGain.id());
		context.wanted.digitalGain = setsValues ? 1.0 : present.digitalGain;

		/* Automatic control resumes from the manual values. */
		exposure_ = exposureOf(context.wanted);
	}

	if (metersAnew || wasManual || context.wanted != before)
		search_.restart();
}

/* Every row gets the same light in a whole number of periods. Unset if not one fits. */
std::optional<double> Agc::flickerFreeLines(const IPAContext &context, double most) const
{
	const SensorHelper::Fact<Microseconds> &lineTime = context.sensor.activeMode().lineTime;
	if (fixedLines_ || !flickerPeriod_ || !lineTime)
		return std::nullopt;

	const double period = *flickerPeriod_ / lineTime.value;
	const double periods = std::floor(most / period + kNearlyAPeriod);
	return periods >= 1 ? std::optional(std::min(periods * period, most)) : std::nullopt;
}

int32_t Agc::longestLines(const IPAContext &context, double exposure) const
{
	const SensorHelper &sensor = context.sensor;
	const int32_t fitting = sensor.maxExposureLines(fixedLines_ ? manualVblank_ : vblank_.max).value_or(1);
	if (fixedLines_ || mode_ != controls::ExposureShort || !sensor.activeMode().lineTime)
		return fitting;

	/* Bands are worse than a little more blur. */
	const double needed = exposure / response_.gain(fixedGain_.value_or(sensor.gainCode(HUGE_VAL).value_or(0)));
	const double lines = std::max(needed, kShortTime.count() / lineTimeOf(sensor));
	const double unit = flickerPeriod_ ? flickerPeriod_->count() / lineTimeOf(sensor) : 1.0;
	return static_cast<int32_t>(std::min<double>(std::ceil(std::ceil(lines / unit) * unit), fitting));
}

bool Agc::keepsHeadroom(const IPAContext &context) const
{
	return context.view.task == IpaTask::Develop && !context.view.stored && !fixedLines_ && !fixedGain_ &&
	       metering_.allowsHeadroom();
}

SensorSettings Agc::split(const IPAContext &context, double exposure) const
{
	SensorSettings settings = splitInSensor(context, exposure / std::exp2(headroom_.stops()));
	if (headroom_.stops() > 0.0)
		settings.digitalGain =
			std::clamp(exposure / exposureOf(settings) * settings.digitalGain, 1.0, kMostDigitalGain);
	return settings;
}

/* Time comes before gain, which adds noise, and digital gain comes last. */
SensorSettings Agc::splitInSensor(const IPAContext &context, double exposure) const
{
	const SensorHelper &sensor = context.sensor;
	const ControlRange lines = { minLines_, std::max(minLines_, longestLines(context, exposure)), 1, 0 };
	const auto linesAt = [&](int32_t code) { return exposure / response_.gain(code); };

	SensorSettings settings;
	settings.gainCode = fixedGain_.value_or(sensor.gainCode(0.0).value_or(0));
	const std::optional<double> flickerFree =
		flickerFreeLines(context, std::min<double>(linesAt(settings.gainCode), lines.max));
	settings.lines = lines.nearest(fixedLines_ ? *fixedLines_
						   : flickerFree.value_or(std::floor(linesAt(settings.gainCode))));

	/* A gain whose law is a guess does not fill the gap between two times. */
	const bool timeSuffices =
		!fixedLines_ && !flickerFree && settings.lines >= kFineLines && settings.lines < lines.max;
	if (!fixedGain_ && !(timeSuffices && response_.isGuessing())) {
		settings.gainCode = response_.code(exposure / settings.lines);
		const double excess =
			std::log2(linesAt(settings.gainCode) / (flickerFree ? settings.lines : lines.max));

		/* With coarse gains, take the next one up and a shorter time, or the next one down and digital gain. */
		if (!fixedLines_ && !flickerFree && excess > kLeastImprovement && settings.gainCode < INT32_MAX)
			settings.gainCode = response_.code(response_.gain(settings.gainCode + 1));
		if (flickerFree && excess < -kLeastImprovement && settings.gainCode > INT32_MIN)
			settings.gainCode = response_.code(response_.gain(settings.gainCode - 1));
	}

	if (!fixedLines_ && !flickerFree)
		settings.lines = lines.nearest(linesAt(settings.gainCode));

	const bool gainHasRunOut =
		!sensor.gainControl() || (!fixedGain_ && settings.gainCode == sensor.gainCode(HUGE_VAL));
	if (flickerFree || (gainHasRunOut && (fixedLines_ || settings.lines == lines.nearest(lines.max))))
		settings.digitalGain =
			std::clamp(linesAt(settings.gainCode) / settings.lines, 1.0, mostDigitalGain(context));

	/* The frame grows by the lines that do not fit the shortest one. */
	const int32_t fitting = sensor.maxExposureLines(vblank_.min).value_or(settings.lines);
	const int64_t vblank = int64_t{ vblank_.min } + std::max(settings.lines - fitting, 0);
	settings.vblank = static_cast<int32_t>(std::min<int64_t>(vblank, std::max(vblank_.max, manualVblank_)));

	return settings;
}

void Agc::prepare(IPAContext &context, const SensorSettings &used, [[maybe_unused]] const ControlList &controls,
		  IpaColours &colours)
{
	for (size_t c = 0; c < context.whiteGains.size(); c++)
		colours.params.gains[c] = static_cast<float>(context.whiteGains[c] * used.digitalGain);

	colours.params.digitalGain = static_cast<float>(used.digitalGain);
	colours.metadata.set(controls::DigitalGain, colours.params.gains[1]);
}

void Agc::process(IPAContext &context, const MeasuredFrame &frame)
{
	const bool automatic = !(fixedLines_ && fixedGain_);
	initial_.reset();
	unsettledFrames_ = frame.settled ? 0 : unsettledFrames_ + 1;

	if (automatic && (frame.settled || unsettledFrames_ > kLongestWait)) {
		unsettledFrames_ = 0;
		if (const std::optional<Metering::Reading> reading = meter(context, frame))
			adjust(context, frame, *reading);
	}

	/* Neither changes the brightness. */
	const bool headroomMoves =
		frame.settled && !search_.searching() && keepsHeadroom(context) && headroom_.follow(context, frame);
	if (std::exchange(flickerPeriod_, context.flickerPeriod) != context.flickerPeriod ? !fixedLines_
											  : headroomMoves) {
		exposure_ = exposureOf(context.wanted);
		context.wanted = split(context, exposure_);
		context.keepsBrightness = true;
	}

	context.exposureSearching = automatic && search_.searching();

	const bool rests = !fixedLines_ && !fixedGain_ && metering_.isDefault() && !search_.searching();
	restingFrames_ = rests ? std::min(restingFrames_ + 1, kRestingFrames) : 0;
}

/* Second thoughts about white and the kind of scene are no change of the light, and must not end a rest. */
std::optional<Metering::Reading> Agc::meter(const IPAContext &context, const MeasuredFrame &frame)
{
	if (!search_.searching()) {
		const std::optional<Metering::Reading> reading = metering_.read(context, frame);
		if (!reading || search_.accepts(*reading))
			return reading;
	}

	metering_.judge(context, frame);
	return metering_.read(context, frame);
}

/* Goes only as far towards the \a exposure as no likely gain law would overshoot. */
double Agc::heldBack(const IPAContext &context, const SensorSettings &from, double exposure) const
{
	const double present = exposureOf(from);
	const double wanted = std::log2(exposure / present);

	const auto overshoots = [&](double stops) {
		const SensorSettings to = split(context, present * std::exp2(stops));
		const double assumed = std::log2(response_.gain(to.gainCode) / response_.gain(from.gainCode));
		const double doubt = response_.boldestChange(from.gainCode, to.gainCode) - assumed;
		return (stops + doubt - wanted) * std::copysign(1.0, wanted) > kOvershoot;
	};
	if (!overshoots(wanted))
		return exposure;

	double stops = 0.0;
	for (double step = wanted / 2; std::abs(step) > kLeastImprovement; step /= 2)
		stops += overshoots(stops + step) ? 0.0 : step;

	/* Nothing is learnt unless the gain moves. */
	while (std::abs(stops) < std::abs(wanted) &&
	       split(context, present * std::exp2(stops)).gainCode == from.gainCode)
		stops += std::copysign(kLeastImprovement, wanted);
	return present * std::exp2(stops);
}

void Agc::adjust(IPAContext &context, const MeasuredFrame &frame, const Metering::Reading &reading)
{
	if (response_.learn(context, frame)) {
		exposure_ = exposureOf(context.wanted);
		search_.forget();
	}

	std::optional<double> next = search_.next(exposureOf(frame.sensor), reading);
	if (!next)
		return;
	next = heldBack(context, frame.sensor, *next);

	const auto distance = [&](const SensorSettings &settings) {
		return std::abs(std::log2(exposureOf(settings) / *next));
	};

	/* At a limit, or between two steps of the sensor, stay put. */
	const SensorSettings settings = split(context, *next);
	if (distance(settings) > distance(context.wanted) - kLeastImprovement) {
		search_.finish();
		return;
	}

	exposure_ = *next;
	context.wanted = settings;
	context.keepsBrightness = false;
	LOG(PadwalkAgc, Debug) << "Frame " << frame.number << " is off by " << -reading.error << " stops; next "
			       << settings.lines << " lines, gain " << response_.gain(settings.gainCode)
			       << ", digital gain " << settings.digitalGain;
}

void Agc::report(const IPAContext &context, ControlList &metadata) const
{
	const SensorHelper &sensor = context.sensor;
	if (sensor.maxExposureLines(0))
		metadata.set(controls::ExposureTimeMode,
			     fixedLines_ ? controls::ExposureTimeModeManual : controls::ExposureTimeModeAuto);
	if (sensor.gainControl())
		metadata.set(controls::AnalogueGainMode,
			     fixedGain_ ? controls::AnalogueGainModeManual : controls::AnalogueGainModeAuto);

	if (fixedLines_ && fixedGain_) {
		metadata.set(controls::AeState, controls::AeStateIdle);
		return;
	}

	metadata.set(controls::AeState, search_.searching() ? controls::AeStateSearching : controls::AeStateConverged);
	if (sensor.activeMode().exposureTime)
		metadata.set(controls::AeExposureMode, mode_);
	metering_.report(metadata);
}

void Agc::save(const IPAContext &context, IpaState &state) const
{
	state.lines = context.wanted.lines;
	state.gainCode = context.wanted.gainCode;
	state.vblank = context.wanted.vblank;
	state.digitalGain = context.wanted.digitalGain;
	state.headroom = headroom_.stops();

	/* By the sensor's model, which is what the next instance starts with. */
	if (restingFrames_ == kRestingFrames)
		state.rest.exposure = static_cast<float>(lineTimeOf(context.sensor) * state.lines *
							 context.analogueGain(context.wanted) * state.digitalGain);
}

void Agc::restore(IPAContext &context, const IpaState &state)
{
	context.wanted = { state.lines, state.gainCode, state.vblank, state.digitalGain };
	headroom_.set(state.headroom);
	initial_.reset();
	exposure_ = exposureOf(context.wanted);
	if (fixedLines_)
		fixedLines_ = state.lines;
	if (fixedGain_)
		fixedGain_ = state.gainCode;
}

} /* namespace libcamera::padwalk */
