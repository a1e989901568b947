/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How much colour noise the ISP takes out
 */

#include "denoise.h"

#include <utility>

namespace libcamera::padwalk {

LOG_DEFINE_CATEGORY(PadwalkDenoise)

namespace {

/* Up to the first gain, noise is not worth the time. From the second, the filter has its full strength. */
constexpr double kQuietGain = 2.0;
constexpr double kNoisyGain = 4.0;

/* Noise follows a square root, and the ISP's limit is the tangent at this level. */
constexpr double kTypicalLevel = 0.1;
/* In standard deviations, with an allowance for white balance and shading. */
constexpr double kReach = 3.0;

} /* namespace */

void Denoise::prepare(IPAContext &context, const SensorSettings &used, [[maybe_unused]] const ControlList &controls,
		      IpaColours &colours)
{
	const double gain = context.analogueGain(used) * used.digitalGain;
	const double strength = std::clamp((gain - kQuietGain) / (kNoisyGain - kQuietGain), 0.0, 1.0);
	if (std::exchange(strength_, strength) != strength)
		LOG(PadwalkDenoise, Debug) << "At a gain of " << gain << " the strength is " << strength;

	const double limit =
		strength * kReach * context.noise(kTypicalLevel / used.digitalGain, used) * used.digitalGain;

	colours.params.chromaNoise = { static_cast<float>(limit / 2), static_cast<float>(limit / 2 / kTypicalLevel) };
}

} /* namespace libcamera::padwalk */
