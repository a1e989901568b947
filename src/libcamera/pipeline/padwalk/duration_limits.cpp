/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * FrameDurationLimits, as clients give them and as they are published
 */

#include "duration_limits.h"

#include <algorithm>
#include <cmath>

#include <libcamera/control_ids.h>

namespace libcamera::padwalk {

std::optional<DurationLimits> DurationLimits::of(const ControlList &controls)
{
	if (!controls.contains(controls::FrameDurationLimits.id()))
		return std::nullopt;

	const ControlValue &value = controls.get(controls::FrameDurationLimits.id());
	if (value.type() != ControlTypeInteger64 || !value.isArray() || value.numElements() != 2)
		return std::nullopt;

	const Span<const int64_t> limits = value.get<Span<const int64_t>>();
	return DurationLimits{ limits[0], std::max(limits[0], limits[1]) };
}

void widenDurationLimits(ControlInfoMap::Map &map, double highestRate, int64_t longest)
{
	const auto entry = map.find(&controls::FrameDurationLimits);
	if (entry == map.end())
		return;

	ControlInfo &info = entry->second;
	const double rate = std::max(highestRate, 1e6 / std::max<int64_t>(info.min().get<int64_t>(), 1));

	/*
	 * libcamerasrc rounds a duration down, and stops without a word if that is
	 * outside the limits. They therefore take in the rate as people round it.
	 */
	const double whole = std::ceil(rate - 0.005);
	const double rounded = std::max(rate, whole < rate * 1.002 ? whole : std::round(rate * 100) / 100);

	info = ControlInfo(static_cast<int64_t>(1e6 / rounded), std::max(info.max().get<int64_t>(), longest), info.def());
}

} /* namespace libcamera::padwalk */
