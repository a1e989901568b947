/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Autofocus, by contrast
 */

#include "af.h"

#include <utility>

namespace libcamera::padwalk {

LOG_DEFINE_CATEGORY(PadwalkAf)

namespace {

constexpr unsigned int kCoarsePositions = 9;
constexpr unsigned int kFinePositions = 5;
/* In dioptres. */
constexpr float kFineStep = 0.3f;
constexpr float kCheckStep = 0.4f;

/* A subject makes the best of a coarse scan this many times the worst. */
constexpr double kLeastPeak = 1.3;

/* A scan is due when sharpness has changed by the first share, and then stays within the second for some frames. */
constexpr double kChanged = 0.25;
constexpr double kSteady = 0.1;
constexpr unsigned int kSteadyFrames = 4;
/* After a scan that failed, it is due as well when the contrast has risen by so much. */
constexpr double kNewContrast = 0.05;

constexpr unsigned int kLongestWaitForExposure = 10;

} /* namespace */

void Af::configure(IPAContext &context, const Tuning &tuning)
{
	const ControlRange &codes = *context.view.lens;
	const auto reaches = [&](const LensMap::Point &point) {
		return point.code >= static_cast<float>(codes.min) && point.code <= static_cast<float>(codes.max);
	};

	/* A map with other codes is that of another driver. */
	const std::optional<LensMap> &tuned = tuning.af.map;
	const bool fits = tuned && reaches(tuned->farthest()) && reaches(tuned->nearest());
	const LensMap &map = context.lensMap = fits ? *tuned : LensMap::linear(codes.min, codes.max);
	context.lensPosition = map.position(codes.value);

	const auto within = [&](double position) {
		return std::clamp(static_cast<float>(position), map.farthest().position, map.nearest().position);
	};
	range_ = { within(tuning.af.farthest), within(tuning.af.nearest) };
	hyperfocal_ = within(tuning.af.hyperfocal);
	stepFrames_ = tuning.af.stepFrames;
}

void Af::setMode(int32_t mode)
{
	if (mode == mode_)
		return;

	mode_ = mode;
	pause_ = controls::AfPauseStateRunning;
	step_ = mode == controls::AfModeContinuous ? Step::Waiting : Step::Idle;
	waited_ = 0;
}

IspStatistics::ZoneMask Af::zonesFor(const IPAContext &context) const
{
	if (metering_ != controls::AfMeteringWindows || windows_.empty())
		return FramePart{ 0.25, 0.25, 0.5, 0.5 }.within(context.shown).zones();

	IspStatistics::ZoneMask zones = {};
	for (const FramePart &window : windows_)
		std::ranges::transform(zones, window.zones(), zones.begin(), std::bit_or());
	return zones;
}

/* A scan that is under way, or over, is of another subject. */
void Af::takeWindows(const IPAContext &context, const ControlList &controls)
{
	const IspStatistics::ZoneMask before = zonesFor(context);
	takeControl(controls, controls::AfMetering, controls::AfMeteringWindows, metering_);

	if (const auto windows = controls.get(controls::AfWindows)) {
		const Rectangle view = context.view.area.isNull() ? Rectangle(context.description.activeArea.size())
								  : context.view.area;
		windows_.clear();
		for (const Rectangle &window : *windows) {
			if (const FramePart part = FramePart::of(window, view); part != FramePart() || window == view)
				windows_.push_back(part);
		}
	}

	if (zonesFor(context) != before &&
	    (isScanning() || (mode_ == controls::AfModeContinuous && pause_ != controls::AfPauseStatePaused))) {
		step_ = Step::Waiting;
		waited_ = 0;
	}
}

void Af::takePause(const ControlList &controls)
{
	const std::optional<int32_t> pause = controls.get(controls::AfPause);
	if (mode_ != controls::AfModeContinuous || !pause)
		return;

	if (pause == controls::AfPauseResume) {
		pause_ = controls::AfPauseStateRunning;
		step_ = step_ == Step::Idle ? Step::Waiting : step_;
	} else if (pause == controls::AfPauseDeferred && isScanning()) {
		pause_ = controls::AfPauseStatePausing;
	} else if (pause == controls::AfPauseDeferred || pause == controls::AfPauseImmediate) {
		pause_ = controls::AfPauseStatePaused;
		step_ = isScanning() ? Step::Idle : step_;
	}
}

void Af::queueRequest(IPAContext &context, const ControlList &controls)
{
	/* A client that moves the lens and knows nothing of AfMode means manual focus. */
	modeWasSet_ |= controls.contains(controls::AfMode.id());
	int32_t mode = !modeWasSet_ && controls.contains(controls::LensPosition.id()) ? controls::AfModeManual : mode_;
	takeControl(controls, controls::AfMode, controls::AfModeContinuous, mode);
	setMode(mode);
	takeWindows(context, controls);
	takePause(controls);

	if (mode_ == controls::AfModeManual)
		takeControl(controls, controls::LensPosition, context.lensMap.farthest().position,
			    context.lensMap.nearest().position, *context.lensPosition);
	if (mode_ != controls::AfModeAuto)
		return;

	const std::optional<int32_t> trigger = controls.get(controls::AfTrigger);
	const bool scanning = isScanning();

	if (trigger == controls::AfTriggerStart && !scanning)
		beginScan(context, Step::Coarse, *context.lensPosition);
	if (trigger == controls::AfTriggerCancel && scanning)
		step_ = Step::Idle;
}

void Af::prepare(IPAContext &context, [[maybe_unused]] const SensorSettings &used,
		 [[maybe_unused]] const ControlList &controls, IpaColours &colours)
{
	/* Also while idle, as a trigger may come before this frame is processed. */
	colours.params.measureSharpness = mode_ != controls::AfModeManual;
	colours.params.sharpnessZones = zonesFor(context);
}

std::optional<Af::Sharpness> Af::sharpnessOf(const IPAContext &context, const MeasuredFrame &frame)
{
	const IspStatistics &statistics = frame.statistics;
	const std::optional<Zones> zones = Zones::of(statistics, context.blackLevels, unitZoneGains());
	if (!zones || !statistics.slopes)
		return std::nullopt;

	double weight = 0.0, level = 0.0, square = 0.0;
	for (unsigned int i = 0; i < kZones; i++) {
		if (statistics.slopeZones[i / IspStatistics::kZoneColumns] >> i % IspStatistics::kZoneColumns & 1) {
			const auto &[share, levels] = zones->unclipped[i];
			weight += share + zones->clipped[i].share;
			level += share * levels[1] + zones->clipped[i].share;
			square += share * levels[1] * levels[1] + zones->clipped[i].share;
		}
	}
	if (weight == 0.0)
		return std::nullopt;

	level /= weight;
	square /= weight;
	const double spread = std::sqrt(std::max(square - level * level, 0.0));
	level = std::max(level, 0.001);

	const double slopes = static_cast<double>(statistics.slopes);
	const double noise = context.noise(level, frame.sensor) / level;

	return Sharpness{ statistics.slopeProducts / slopes / std::pow(65536 * level, 2),
			  16 * noise * noise / std::sqrt(slopes), spread / level };
}

void Af::beginScan(IPAContext &context, Step step, float centre)
{
	/* From the nearer end, as a long jump makes the lens ring. */
	const float middle = step == Step::Coarse ? (range_.farthest + range_.nearest) / 2 : centre;
	const float direction = *context.lensPosition > middle ? -1.0f : 1.0f;

	if (step == Step::Coarse)
		scan_ = FocusScan(range_, middle,
				  direction * (range_.nearest - range_.farthest) / (kCoarsePositions - 1),
				  kCoarsePositions);
	else if (step == Step::Fine)
		scan_ = FocusScan(range_, middle, direction * kFineStep, kFinePositions);
	else
		scan_ = FocusScan(range_, middle, kCheckStep, 3);

	LOG(PadwalkAf, Debug) << (step == Step::Coarse ? "Scanning the whole range" : "Scanning") << " from " << centre
			      << " dioptres";
	step_ = step;
	context.lensPosition = scan_.nextPosition();
}

void Af::endScan(IPAContext &context, const Sharpness &sharpness)
{
	const double rise = scan_.best() - scan_.worst();

	if (step_ == Step::Checking && (scan_.risesToAnEnd() || rise < sharpness.noise || !found_)) {
		beginScan(context, Step::Coarse, *context.lensPosition);
		return;
	}

	if (step_ == Step::Coarse) {
		found_ = rise > sharpness.noise && scan_.best() > kLeastPeak * scan_.worst();
		if (found_) {
			beginScan(context, Step::Fine, scan_.peak());
			return;
		}
	}

	step_ = Step::Arriving;
	context.lensPosition = found_ ? scan_.peak() : hyperfocal_;
	LOG(PadwalkAf, Debug) << (found_ ? "Sharpest at " : "Nothing to focus on; resting at ") << *context.lensPosition
			      << " dioptres";
}

/* A scene that is still changing is not worth a scan. */
bool Af::sceneHasChanged(const IPAContext &context, const Sharpness &sharpness)
{
	const auto differs = [&](double other, double share) {
		return std::abs(sharpness.value - other) > share * std::max(sharpness.value, other) + sharpness.noise;
	};

	const bool hasSubject = !found_ && sharpness.contrast > reference_.contrast + kNewContrast;
	const bool due = (differs(reference_.value, kChanged) || hasSubject) && !differs(last_, kSteady) &&
			 !context.exposureSearching;
	waited_ = due ? waited_ + 1 : 0;
	last_ = sharpness.value;

	return waited_ >= kSteadyFrames;
}

void Af::advance(IPAContext &context, float position, const Sharpness &sharpness)
{
	switch (step_) {
	case Step::Idle:
		break;

	case Step::Waiting:
		if (!context.exposureSearching || ++waited_ > kLongestWaitForExposure)
			beginScan(context, Step::Coarse, *context.lensPosition);
		break;

	case Step::Checking:
	case Step::Coarse:
	case Step::Fine:
		scan_.add(position, sharpness.value);
		if (scan_.isComplete())
			endScan(context, sharpness);
		else
			context.lensPosition = scan_.nextPosition();
		break;

	case Step::Arriving:
		if (position == context.lensPosition) {
			step_ = Step::Done;
			pause_ = pause_ == controls::AfPauseStatePausing ? controls::AfPauseStatePaused : pause_;
			reference_ = sharpness;
			last_ = sharpness.value;
			waited_ = 0;
		}
		break;

	case Step::Done:
		if (mode_ == controls::AfModeContinuous && pause_ == controls::AfPauseStateRunning &&
		    sceneHasChanged(context, sharpness))
			beginScan(context, Step::Checking, *context.lensPosition);
		break;
	}
}

void Af::process(IPAContext &context, const MeasuredFrame &frame)
{
	if (std::exchange(lastPosition_, frame.lensPosition) != frame.lensPosition)
		stillSince_ = frame.number;

	/* A lens that rings takes one step at a time. Any other moves on before a frame shows its last step. */
	stillSince_ = std::min(stillSince_, frame.number);
	if (stepFrames_ > 1 &&
	    (frame.lensPosition != context.lensPosition || frame.number - stillSince_ + 1 < stepFrames_))
		return;

	/* It was measured before the windows changed. */
	if (frame.statistics.slopeZones != zonesFor(context))
		return;

	if (const std::optional<Sharpness> sharpness = sharpnessOf(context, frame); sharpness && frame.lensPosition)
		advance(context, *frame.lensPosition, *sharpness);
}

int32_t Af::afState() const
{
	if (step_ == Step::Done)
		return found_ ? controls::AfStateFocused : controls::AfStateFailed;
	return step_ == Step::Idle ? controls::AfStateIdle : controls::AfStateScanning;
}

void Af::report(const IPAContext &context, ControlList &metadata) const
{
	if (!context.view.isProcessed())
		return;

	metadata.set(controls::AfMode, mode_);
	metadata.set(controls::AfState, afState());
	metadata.set(controls::AfPauseState, pause_);
}

void Af::save(const IPAContext &context, IpaState &state) const
{
	state.lensPosition = *context.lensPosition;
	state.afState = afState();
	state.sharpness = reference_.value;
}

/* A scan that was under way begins anew. */
void Af::restore(IPAContext &context, const IpaState &state)
{
	context.lensPosition = state.lensPosition;
	reference_ = { state.sharpness, 0.0, HUGE_VAL };
	last_ = state.sharpness;
	found_ = state.afState == controls::AfStateFocused;

	if (found_ || state.afState == controls::AfStateFailed)
		step_ = Step::Done;
	else if (state.afState == controls::AfStateScanning && pause_ != controls::AfPauseStatePaused)
		step_ = Step::Waiting;

	if (pause_ == controls::AfPauseStatePausing && !isScanning())
		pause_ = controls::AfPauseStatePaused;
}

} /* namespace libcamera::padwalk */
