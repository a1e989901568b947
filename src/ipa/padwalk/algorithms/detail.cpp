/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Noise and sharpness
 */

#include "detail.h"

#include <utility>

namespace libcamera::padwalk {

LOG_DEFINE_CATEGORY(PadwalkDetail)

namespace {

/* Up to the first gain, noise is not worth the time. From the second, the filters have their full strength. */
constexpr double kQuietGain = 2.0;
constexpr double kNoisyGain = 4.0;
/* The share of the past in a still picture. More would take longer to follow a faint change. */
constexpr float kMemory = 0.8f;

/* Noise follows a square root, and the ISP's limits are the tangent at this level. */
constexpr double kTypicalLevel = 0.1;
/* In standard deviations, with an allowance for white balance and shading. */
constexpr double kChromaReach = 3.0;
constexpr double kSharpeningThreshold = 2.0;
/* Before digital gain: some eight codes of ten bits. */
constexpr double kGreyBelow = 0.008;

constexpr float kUsualSharpening = 0.33f;

} /* namespace */

void Detail::prepare(IPAContext &context, const SensorSettings &used, const ControlList &controls, IpaColours &colours)
{
	using namespace controls::draft;

	takeControl(controls, NoiseReductionMode, NoiseReductionModeZSL, mode_);
	takeControl(controls, controls::Sharpness, 0.0f, kMaxSharpness, sharpness_);
	colours.metadata.set(NoiseReductionMode, mode_);
	colours.metadata.set(controls::Sharpness, sharpness_);

	const double gain = context.analogueGain(used) * used.digitalGain;
	const double strength = mode_ == NoiseReductionModeOff
					? 0.0
					: std::clamp((gain - kQuietGain) / (kNoisyGain - kQuietGain), 0.0, 1.0);
	if (std::exchange(strength_, strength) != strength)
		LOG(PadwalkDetail, Debug) << "At a gain of " << gain << " the filters have a strength of " << strength;

	IspParams &params = colours.params;
	params.level = mode_ == NoiseReductionModeFast	    ? IspLevel::Fast
		       : mode_ == NoiseReductionModeMinimal ? IspLevel::Fine
							    : IspLevel::Best;
	params.levelFollowsTime = mode_ == NoiseReductionModeZSL;

	const double floor = context.noise(0.0, used);
	params.sensorNoise = { static_cast<float>(floor), static_cast<float>(context.noise(1.0, used) - floor) };
	params.correctDefects = mode_ != NoiseReductionModeOff;
	params.denoise = { static_cast<float>(strength), context.view.stored ? 0.0f : kMemory,
			   static_cast<float>(used.lines * context.analogueGain(used)) };

	const double noise = context.noise(kTypicalLevel / used.digitalGain, used) * used.digitalGain;
	const auto tangent = [&](double times) {
		return std::array{ static_cast<float>(times * noise / 2),
				   static_cast<float>(times * noise / 2 / kTypicalLevel) };
	};

	params.chromaNoise = tangent(strength * kChromaReach);
	params.greyBelow = static_cast<float>(strength * kGreyBelow * used.digitalGain);
	params.sharpening = { kUsualSharpening * sharpness_, tangent(kSharpeningThreshold) };
}

} /* namespace libcamera::padwalk */
