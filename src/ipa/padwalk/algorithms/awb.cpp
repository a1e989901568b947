/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * White balance
 */

#include "awb.h"

#include <utility>

#include "padwalk/settings/white_offsets.h"

#include "ccm.h"
#include "white_score.h"
#include "white_search.h"

namespace libcamera::padwalk {

LOG_DEFINE_CATEGORY(PadwalkAwb)

namespace {

/* Darker zones are mostly noise and the error of the black level, or of an ISP's eight bits. */
constexpr double kDarkestZone = 0.01;
constexpr double kDarkestDevelopedZone = 0.03;
constexpr double kMostlyClipped = 0.5;

constexpr double kMinGain = 0.25;

/* What the largest offsets add to the logarithms of the gains. */
constexpr double kFullTint = 0.15;
constexpr double kFullWarmth = 0.2;

/* In kelvin, by AwbMode from the second on. */
constexpr std::array<double, 2> kLights[] = { { 2500, 3000 }, { 3000, 3500 }, { 4000, 4700 },
					      { 3000, 5000 }, { 5500, 6500 }, { 7000, 8500 } };

/* The share of the way to a new estimate that one frame covers. */
constexpr double kSpeed = 0.3;
/* A smaller change of the estimate is noise. */
constexpr double kLeastChange = 0.01;
/* Light changes slowly, and the search is the module's dearest step. */
constexpr unsigned int kFramesPerEstimate = 3;

} /* namespace */

void Awb::configure(IPAContext &context, const Tuning &tuning)
{
	curve_ = WhiteCurve(tuning.awb);
	matrix_ = colourMatrices(tuning.ccm).getInterpolated(4500);
	initial_ = curve_.isCalibrated() ? curve_.at(1e6 / context.colourTemperature) : Chroma();

	const auto [red, blue] = context.view.last.white;
	if (context.view.isRaw() && std::isfinite(red) && std::isfinite(blue))
		setWhite(context, curve_.hold({ red, blue }));
	else if (curve_.isCalibrated())
		setWhite(context, *initial_);
	else
		initial_.reset();
}

void Awb::prepare(IPAContext &context, [[maybe_unused]] const SensorSettings &used, const ControlList &controls,
		  IpaColours &colours)
{
	automatic_ = controls.get(controls::AwbEnable).value_or(automatic_);
	context.automaticWhite = automatic_;

	/* A manual white does not depend on what an earlier client has seen. */
	if (!automatic_ && initial_)
		setWhite(context, *std::exchange(initial_, std::nullopt));

	const std::pair offsets(tint_, warmth_);
	takeControl(controls, kTint, -1.0f, 1.0f, tint_);
	takeControl(controls, kWarmth, -1.0f, 1.0f, warmth_);
	const int32_t mode = mode_;
	takeControl(controls, controls::AwbMode, controls::AwbCloudy, mode_);

	if (automatic_ && mode != mode_)
		setWhite(context, withinMode(estimate_.value_or(white_)));
	else if (automatic_ && offsets != std::pair(tint_, warmth_))
		setWhite(context, white_);

	if (const std::optional<int32_t> kelvin = controls.get(controls::ColourTemperature); kelvin && !automatic_) {
		const int32_t temperature = std::clamp(*kelvin, kWarmestWhite, kCoolestWhite);
		setWhite(context, curve_.at(1e6 / temperature));
		context.colourTemperature = temperature;
	}

	const auto gains = controls.get(controls::ColourGains);
	if (gains && !automatic_ && !std::isnan((*gains)[0]) && !std::isnan((*gains)[1]))
		setGains(context, std::clamp((*gains)[0], 0.0f, kMaxColourGain),
			 std::clamp((*gains)[1], 0.0f, kMaxColourGain));

	colours.metadata.set(controls::AwbEnable, automatic_);
	colours.metadata.set(controls::AwbMode, mode_);
	colours.metadata.set(controls::ColourGains, gains_);
	colours.metadata.set(controls::ColourTemperature, static_cast<int32_t>(context.colourTemperature));
}

void Awb::process(IPAContext &context, const MeasuredFrame &frame)
{
	initial_.reset();
	if (!automatic_)
		return;

	/* What is left of a white frame says little, so at the start the next one overrules it at once. */
	starting_ &= !estimate_ || (wasClipped_ && context.exposureSearching);

	if (starting_ || ++frames_ >= kFramesPerEstimate)
		estimate(context, frame);
	if (estimate_)
		setWhite(context, white_.towards(withinMode(*estimate_), starting_ ? 1.0 : kSpeed));
}

void Awb::estimate(IPAContext &context, const MeasuredFrame &frame)
{
	const std::optional<Zones> zones = shownZones(context, frame);
	if (!zones)
		return;

	const ZoneTrust trust = { context.view.isRaw() ? kDarkestZone : kDarkestDevelopedZone, context.evenColours };

	/* Of a dark frame only the brightest things would count, whatever their colour. */
	if (estimate_ && zones->meanGreen() < 2 * trust.darkest)
		return;

	frames_ = 0;
	wasClipped_ = zones->clippedShare > kMostlyClipped;
	const Swatches swatches(*zones, trust);
	if (swatches.zones.empty())
		return;

	/* The score has been fitted to calibrated sensors' own colours. */
	Chroma found = greyest_.emplace(findWhite(swatches, curve_, matrix_, greyest_));
	if (curve_.isCalibrated() && context.view.isRaw())
		found = WhiteScore(swatches, curve_, matrix_, found, context.lux).white(kWhiteWeights);

	if (!estimate_ || found.squareDistance(*estimate_) > kLeastChange * kLeastChange) {
		estimate_ = found;
		LOG(PadwalkAwb, Debug) << "In frame " << frame.number << " white has R/G " << std::exp(found.red)
				       << " and B/G " << std::exp(found.blue) << ", near "
				       << std::lround(1e6 / curve_.nearest(found).mired) << " K";
	}
}

/* It moves along the curve, and keeps its tint. */
Chroma Awb::withinMode(const Chroma &white) const
{
	if (mode_ == controls::AwbAuto)
		return white;

	const auto [warmest, coolest] = kLights[mode_ - 1];
	const WhiteCurve::Point foot = curve_.nearest(white);
	const Chroma moved = curve_.at(std::clamp(foot.mired, 1e6 / coolest, 1e6 / warmest));

	return { white.red + moved.red - foot.chroma.red, white.blue + moved.blue - foot.chroma.blue };
}

void Awb::setWhite(IPAContext &context, const Chroma &white)
{
	const auto gain = [](double chroma) { return std::clamp<double>(std::exp(-chroma), kMinGain, kMaxColourGain); };
	setGains(context, gain(white.red), gain(white.blue));

	/* The offsets are a matter of taste, and say nothing of the light. */
	const double red = gain(white_.red - kFullTint * tint_ - kFullWarmth * warmth_);
	const double blue = gain(white_.blue - kFullTint * tint_ + kFullWarmth * warmth_);
	gains_ = { static_cast<float>(red), static_cast<float>(blue) };
	context.whiteGains = { red, 1.0, blue };

	/* A colour with a gain below one would clip short of white, and tint the highlights. */
	const double least = std::ranges::min(context.whiteGains);
	for (double &each : context.whiteGains)
		each /= least;
}

void Awb::setGains(IPAContext &context, double red, double blue)
{
	gains_ = { static_cast<float>(red), static_cast<float>(blue) };
	white_ = { -std::log(std::max(red, kMinGain)), -std::log(std::max(blue, kMinGain)) };

	context.whiteGains = { red, 1.0, blue };
	context.colourTemperature = std::lround(1e6 / curve_.nearest(white_).mired);
}

void Awb::save(const IPAContext &context, IpaState &state) const
{
	state.white = { white_.red, white_.blue };
	state.colourGains = gains_;
	if (automatic_ && estimate_ && context.view.isRaw())
		state.rest.white = { static_cast<float>(estimate_->red), static_cast<float>(estimate_->blue) };
}

void Awb::restore(IPAContext &context, const IpaState &state)
{
	setWhite(context, { state.white[0], state.white[1] });
	estimate_ = greyest_ = white_;
	starting_ = false;
	initial_.reset();

	/* Manual gains are applied as they are, and so may be those of no white. */
	if (state.colourGains != gains_) {
		setGains(context, state.colourGains[0], state.colourGains[1]);
		white_ = *estimate_;
	}
}

} /* namespace libcamera::padwalk */
