/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tells when a picture is worth keeping
 */

#include "steadiness.h"

#include <algorithm>
#include <cmath>

#include "padwalk/compat/controls.h"

namespace libcamera::padwalk {

namespace {

constexpr double kSteadyShare = 0.02;
/* More than pass between two estimates of white. A sensor's own exposure moves in smaller steps. */
constexpr unsigned int kRestingFrames = 6;
constexpr unsigned int kRestingFramesOfSilentSensor = 10;

} /* namespace */

bool Steadiness::isSteady(const ControlList &metadata, double level)
{
	const std::optional<int32_t> time = metadata.get(controls::ExposureTime);
	std::vector<double> values = { time ? *time * double{ metadata.get(controls::AnalogueGain).value_or(1.0f) } *
						       metadata.get(controls::DigitalGain).value_or(1.0f)
					    : level };
	if (const auto gains = metadata.get(controls::ColourGains))
		values.insert(values.end(), gains->begin(), gains->end());

	const bool isSearching = metadata.get(controls::AeState) == controls::AeStateSearching ||
				 metadata.get(controls::AfState) == controls::AfStateScanning;
	const auto isNear = [](double a, double b) { return std::abs(a - b) <= kSteadyShare * std::max(a, b); };

	if (!std::ranges::equal(values, values_, isNear)) {
		values_ = values;
		frames_ = 0;
	}
	return ++frames_ >= (time ? kRestingFrames : kRestingFramesOfSilentSensor) && !isSearching;
}

} /* namespace libcamera::padwalk */
