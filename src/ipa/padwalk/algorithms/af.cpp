/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Autofocus, by contrast
 */

#include "af.h"

namespace libcamera::padwalk {

LOG_DEFINE_CATEGORY(PadwalkAf)

namespace {

constexpr unsigned int kCoarsePositions = 9;
constexpr unsigned int kFinePositions = 5;
/* In dioptres. */
constexpr float kCoarseStep = kNearestFocus / (kCoarsePositions - 1);
constexpr float kFineStep = 0.3f;
constexpr float kCheckStep = 0.4f;

/* A subject makes the best of a coarse scan this many times the worst. */
constexpr double kLeastPeak = 1.3;

/* A scan is due when sharpness has changed by the first share, and then stays within the second for some frames. */
constexpr double kChanged = 0.25;
constexpr double kSteady = 0.1;
constexpr unsigned int kSteadyFrames = 4;

constexpr unsigned int kLongestWaitForExposure = 10;

} /* namespace */

void Af::configure(IPAContext &context, [[maybe_unused]] const Tuning &tuning)
{
	context.lensPosition = context.view.lensPosition;
}

void Af::setMode(int32_t mode)
{
	if (mode == mode_)
		return;

	mode_ = mode;
	step_ = mode == controls::AfModeContinuous ? Step::Waiting : Step::Idle;
	waited_ = 0;
}

void Af::queueRequest(IPAContext &context, const ControlList &controls)
{
	/* A client that moves the lens and knows nothing of AfMode means manual focus. */
	modeWasSet_ |= controls.contains(controls::AfMode.id());
	int32_t mode = !modeWasSet_ && controls.contains(controls::LensPosition.id()) ? controls::AfModeManual : mode_;
	takeControl(controls, controls::AfMode, controls::AfModeContinuous, mode);
	setMode(mode);

	if (mode_ == controls::AfModeManual)
		takeControl(controls, controls::LensPosition, 0.0f, kNearestFocus, *context.lensPosition);
	if (mode_ != controls::AfModeAuto)
		return;

	const std::optional<int32_t> trigger = controls.get(controls::AfTrigger);
	const bool scanning = step_ != Step::Idle && step_ != Step::Done;

	if (trigger == controls::AfTriggerStart && !scanning)
		beginScan(context, Step::Coarse, before_ = *context.lensPosition);
	if (trigger == controls::AfTriggerCancel && scanning)
		step_ = Step::Idle;
}

void Af::prepare([[maybe_unused]] IPAContext &context, [[maybe_unused]] const SensorSettings &used,
		 [[maybe_unused]] const ControlList &controls, IpaColours &colours)
{
	/* Also while idle, as a trigger may come before this frame is processed. */
	colours.params.measureSharpness = mode_ != controls::AfModeManual;
}

std::optional<Af::Sharpness> Af::sharpnessOf(const IPAContext &context, const MeasuredFrame &frame)
{
	const IspStatistics &statistics = frame.statistics;
	const std::optional<Zones> zones = Zones::of(statistics, context.blackLevel, unitZoneGains());
	if (!zones || !statistics.slopes)
		return std::nullopt;

	/* The zones in which the slopes are taken make a quarter of the picture. */
	double level = 0.0;
	for (unsigned int i = 0; i < kZones; i++) {
		if (const auto [x, y] = zoneCentre(i); std::abs(x - 0.5) < 0.25 && std::abs(y - 0.5) < 0.25)
			level += 4 *
				 (zones->unclipped[i].share * zones->unclipped[i].level[1] + zones->clipped[i].share);
	}
	level = std::max(level, 0.001);

	const double slopes = static_cast<double>(statistics.slopes);
	const double noise = context.noise(level, frame.sensor) / level;

	return Sharpness{ statistics.slopeProducts / slopes / std::pow(65536 * level, 2),
			  16 * noise * noise / std::sqrt(slopes) };
}

void Af::beginScan(IPAContext &context, Step step, float centre)
{
	/* From the nearer end, as a long jump makes the lens ring. */
	const float middle = step == Step::Coarse ? kNearestFocus / 2 : centre;
	const float direction = *context.lensPosition > middle ? -1.0f : 1.0f;

	if (step == Step::Coarse)
		scan_ = FocusScan(middle, direction * kCoarseStep, kCoarsePositions);
	else if (step == Step::Fine)
		scan_ = FocusScan(middle, direction * kFineStep, kFinePositions);
	else
		scan_ = FocusScan(middle, kCheckStep, 3);

	LOG(PadwalkAf, Debug) << (step == Step::Coarse ? "Scanning the whole range" : "Scanning") << " from " << centre
			      << " dioptres";
	step_ = step;
	context.lensPosition = scan_.nextPosition();
}

void Af::endScan(IPAContext &context, const Sharpness &sharpness)
{
	const double rise = scan_.best() - scan_.worst();

	if (step_ == Step::Checking && (scan_.risesToAnEnd() || rise < sharpness.noise || !found_)) {
		beginScan(context, Step::Coarse, before_);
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
	context.lensPosition = found_ ? scan_.peak() : before_;
	LOG(PadwalkAf, Debug) << (found_ ? "Sharpest at " : "Nothing to focus on; back to ") << *context.lensPosition
			      << " dioptres";
}

/* A scene that is still changing is not worth a scan. */
bool Af::sceneHasChanged(const IPAContext &context, const Sharpness &sharpness)
{
	const auto differs = [&](double other, double share) {
		return std::abs(sharpness.value - other) > share * std::max(sharpness.value, other) + sharpness.noise;
	};

	const bool due = differs(reference_, kChanged) && !differs(last_, kSteady) && !context.exposureSearching;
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
			beginScan(context, Step::Coarse, before_ = *context.lensPosition);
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
			reference_ = last_ = sharpness.value;
			waited_ = 0;
		}
		break;

	case Step::Done:
		if (mode_ == controls::AfModeContinuous && sceneHasChanged(context, sharpness))
			beginScan(context, Step::Checking, before_ = *context.lensPosition);
		break;
	}
}

void Af::process(IPAContext &context, const MeasuredFrame &frame)
{
	if (const std::optional<Sharpness> sharpness = sharpnessOf(context, frame); sharpness && frame.lensPosition)
		advance(context, *frame.lensPosition, *sharpness);
}

int32_t Af::afState() const
{
	if (step_ == Step::Done)
		return found_ ? controls::AfStateFocused : controls::AfStateFailed;
	return step_ == Step::Idle ? controls::AfStateIdle : controls::AfStateScanning;
}

void Af::report([[maybe_unused]] const IPAContext &context, ControlList &metadata) const
{
	metadata.set(controls::AfMode, mode_);
	metadata.set(controls::AfState, afState());
}

void Af::save(const IPAContext &context, IpaState &state) const
{
	state.lensPosition = *context.lensPosition;
	state.afState = afState();
	state.sharpness = reference_;
}

/* A scan that was under way begins anew. */
void Af::restore(IPAContext &context, const IpaState &state)
{
	context.lensPosition = state.lensPosition;
	reference_ = last_ = state.sharpness;
	found_ = state.afState == controls::AfStateFocused;

	if (found_ || state.afState == controls::AfStateFailed)
		step_ = Step::Done;
	else if (state.afState == controls::AfStateScanning)
		step_ = Step::Waiting;
}

} /* namespace libcamera::padwalk */
