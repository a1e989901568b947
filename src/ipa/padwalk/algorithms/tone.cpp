/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The tone curve, gamma, contrast and brightness
 */

#include "tone.h"

#include <numbers>

namespace libcamera::padwalk {

LOG_DEFINE_CATEGORY(PadwalkTone)

namespace {

/* An S around the middle, where \a slope is how steep it is. */
double withContrast(double level, double slope)
{
	const double fromEnd = std::pow(2 * std::min(level, 1 - level), slope) / 2;
	return level < 0.5 ? fromEnd : 1 - fromEnd;
}

double srgb(double level)
{
	return level <= 0.0031308 ? 12.92 * level : 1.055 * std::pow(level, 1 / 2.4) - 0.055;
}

/* Flare in the lens makes a true copy look flat. */
constexpr double kGenericSlope = 1.12;

/* Raspberry Pi's curves have a flat foot, which on an sRGB display makes shadows a stop too dark. */
constexpr double kShareOfTunedCurve = 0.5;

} /* namespace */

void Tone::configure([[maybe_unused]] IPAContext &context, const Tuning &tuning)
{
	std::vector<ipa::Pwl::Point> points;
	for (const auto &[in, out] : tuning.tone.curve)
		points.emplace_back(std::array{ in, out });
	curve_ = ipa::Pwl(std::move(points));

	tunedGamma_ = tuning.tone.gamma;
	gamma_ = tunedGamma_.value_or(kDefaultGamma);
	LOG(PadwalkTone, Debug) << "Using "
				<< (tunedGamma_	     ? "a power law"
				    : curve_.empty() ? "the generic curve"
						     : "the tuned curve");
}

/* A curve stands for the default gamma, and bends as a power law would with another. */
double Tone::tuned(double level) const
{
	if (tunedGamma_)
		return std::pow(level, 1.0 / gamma_);

	const double coded =
		curve_.empty() ? withContrast(srgb(level), kGenericSlope)
			       : std::lerp(srgb(level), curve_.eval(curve_.domain().clamp(level)), kShareOfTunedCurve);
	return std::pow(coded, kDefaultGamma / gamma_);
}

void Tone::prepare([[maybe_unused]] IPAContext &context, [[maybe_unused]] const SensorSettings &used,
		   const ControlList &controls, IpaColours &colours)
{
	takeControl(controls, controls::Gamma, kMinGamma, kMaxGamma, gamma_);
	takeControl(controls, controls::Contrast, 0.0f, 2.0f, contrast_);
	takeControl(controls, controls::Brightness, -1.0f, 1.0f, brightness_);

	/* From flat to upright. */
	const double slope = std::tan(std::min(contrast_, 1.99f) * std::numbers::pi / 4);
	for (unsigned int i = 0; i < IspParams::kTonePoints; i++)
		colours.params.toneCurve[i] =
			std::clamp(tuned(withContrast(IspParams::toneInput(i), slope)) + brightness_, 0.0, 1.0);

	colours.metadata.set(controls::Gamma, gamma_);
	colours.metadata.set(controls::Contrast, contrast_);
	colours.metadata.set(controls::Brightness, brightness_);
}

} /* namespace libcamera::padwalk */
