/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * FrameDurationLimits, as clients give them and as they are published
 */

#include "duration_limits.h"

#include <algorithm>
#include <cmath>

#include <libcamera/control_ids.h>

#include "padwalk/compat/span.h"

namespace libcamera::padwalk {

namespace {

/*
 * libcamerasrc rounds a duration down, and stops without a word if that is below
 * the limit. So the limit takes in the rate as people write it: 30 for 29.97, and
 * otherwise to two decimals. The \a shortest duration may have been rounded up.
 */
int64_t lowerLimit(double shortest)
{
	const double highest = 1e6 / (shortest - 0.5);
	const double listed = std::round(highest * 100) / 100;
	const double whole = std::ceil(listed);
	const bool isNearlyWhole = whole >= 1e6 / (shortest + 0.5) && whole < highest * 1.002;

	return static_cast<int64_t>(1e6 / (isNearlyWhole ? whole : std::max(highest, listed)));
}

} /* namespace */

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
	const double own = static_cast<double>(std::max<int64_t>(info.min().get<int64_t>(), 1));
	const double shortest = highestRate ? std::min(own, 1e6 / highestRate) : own;

	info = ControlInfo(std::min<int64_t>(lowerLimit(shortest), std::llround(own)),
			   std::max(info.max().get<int64_t>(), longest), info.def());
}

} /* namespace libcamera::padwalk */
