/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The level of black
 */

#include "black_level.h"

#include <algorithm>
#include <cmath>

#include <libcamera/control_ids.h>

namespace libcamera::padwalk {

LOG_DEFINE_CATEGORY(PadwalkBlackLevel)

namespace {

constexpr double kSixteenBits = 65536.0;

/* 64 in 10 bits, as on most sensors. */
constexpr uint16_t kUsualBlackLevel = 4096;

/* The share of the picture that noise and dead pixels may put below black. */
constexpr double kOutliers = 0.02;

} /* namespace */

void BlackLevel::configure(IPAContext &context, const Tuning &tuning)
{
	const std::optional<uint16_t> known =
		tuning.blackLevel.level ? tuning.blackLevel.level : context.sensor.blackLevel();

	estimating_ = !known;
	context.blackLevel = known.value_or(kUsualBlackLevel) / kSixteenBits;
	LOG(PadwalkBlackLevel, Debug) << "Black is " << (known ? "" : "at most ") << known.value_or(kUsualBlackLevel)
				      << " of 65536";
}

void BlackLevel::prepare(IPAContext &context, [[maybe_unused]] const SensorSettings &used,
			 [[maybe_unused]] const ControlList &controls, IpaColours &colours)
{
	const auto level = static_cast<int32_t>(std::lround(context.blackLevel * kSixteenBits));

	colours.params.blackLevel = static_cast<float>(context.blackLevel);
	colours.metadata.set(controls::SensorBlackLevels, { level, level, level, level });
}

void BlackLevel::process(IPAContext &context, const MeasuredFrame &frame)
{
	if (!estimating_)
		return;

	/* A frame of zeroes is a fault of the receiver, not a measurement. */
	const auto hasSignal = [](const IspStatistics::Zone &zone) { return zone.unclipped.levels[1] != 0; };
	if (std::ranges::none_of(frame.statistics.zones, hasSignal))
		return;

	/*
	 * Nothing is darker than black, so the estimate only falls. Noise
	 * reaches one bin below the true level, except below zero.
	 */
	const double bin = std::floor(luminanceQuantile(frame.statistics, kOutliers) * IspStatistics::kHistogramBins);
	const double darkest = bin > 0.0 ? (bin + 1.0) / IspStatistics::kHistogramBins : 0.0;

	if (darkest < context.blackLevel) {
		context.blackLevel = darkest;
		LOG(PadwalkBlackLevel, Debug)
			<< "Frame " << frame.number << " lowers black to " << darkest * kSixteenBits;
	}
}

void BlackLevel::save(const IPAContext &context, IpaState &state) const
{
	state.blackLevel = context.blackLevel;
}

void BlackLevel::restore(IPAContext &context, const IpaState &state)
{
	context.blackLevel = state.blackLevel;
}

} /* namespace libcamera::padwalk */
