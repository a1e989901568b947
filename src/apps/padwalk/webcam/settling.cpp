/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tells when the picture of a camera that has just started is fit to be seen
 */

#include "settling.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "padwalk/compat/controls.h"

namespace libcamera::padwalk {

namespace {

/* Light that keeps changing must not keep the picture away. */
constexpr double kLongestHold = 0.8;
constexpr unsigned int kLeastLongestHold = 15;

/* White balance follows exposure by a frame or two. */
constexpr unsigned int kSteadyFrames = 3;
/* A sensor with its own exposure tells nothing of it. */
constexpr unsigned int kFramesOfSilentSensor = 5;
/* Without AeState: a new exposure shows only after the sensor's delay. */
constexpr unsigned int kSensorDelay = 3;

} /* namespace */

Settling::Settling(double rate)
	: mostFrames_(std::max(kLeastLongestHold, static_cast<unsigned int>(rate * kLongestHold)))
{
}

bool Settling::isSteady(const ControlList &metadata)
{
	if (const std::optional<int32_t> state = metadata.get(controls::AeState))
		return *state != controls::AeStateSearching;

	const std::optional<int32_t> time = metadata.get(controls::ExposureTime);
	if (!time)
		return frames_ > kFramesOfSilentSensor;

	const double exposure = *time * metadata.get(controls::AnalogueGain).value_or(1.0f);
	const std::optional<double> last = std::exchange(lastExposure_, exposure);
	return frames_ > kSensorDelay && last && std::abs(exposure - *last) <= 0.05 * exposure;
}

bool Settling::isSettled(const ControlList &metadata)
{
	if (steadyFrames_ >= kSteadyFrames || frames_ >= mostFrames_)
		return true;

	frames_++;
	steadyFrames_ = isSteady(metadata) ? steadyFrames_ + 1 : 0;
	return steadyFrames_ >= kSteadyFrames;
}

} /* namespace libcamera::padwalk */
