/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The level of black
 */

#include "black_level.h"

#include <algorithm>
#include <cmath>

#include <libcamera/control_ids.h>

#include <libipa/histogram.h>

namespace libcamera::padwalk {

namespace {

constexpr double kSixteenBits = 65536.0;

/* 64 in 10 bits, as on most sensors. */
constexpr uint16_t kUsualBlackLevel = 4096;

/* The share of the picture that noise and dead pixels may put below black. */
constexpr double kOutliers = 0.02;

} /* namespace */

int BlackLevel::configure(IPAContext &context, [[maybe_unused]] const Module::Config &config)
{
	const std::optional<uint16_t> known =
		context.tuning.blackLevel ? context.tuning.blackLevel : context.sensor.blackLevel();

	estimating_ = !known;
	context.blackLevel = known.value_or(kUsualBlackLevel) / kSixteenBits;

	return 0;
}

void BlackLevel::prepare(IPAContext &context, [[maybe_unused]] uint32_t frame,
			 [[maybe_unused]] IPAFrameContext &frameContext, DebayerParams *params)
{
	params->blackLevel = RGB<float>(static_cast<float>(context.blackLevel));
}

void BlackLevel::process(IPAContext &context, [[maybe_unused]] uint32_t frame,
			 IPAFrameContext &frameContext, const SwIspStats *stats,
			 ControlList &metadata)
{
	const auto used = static_cast<int32_t>(std::lround(frameContext.params.blackLevel.g() * kSixteenBits));
	metadata.set(controls::SensorBlackLevels, { used, used, used, used });

	if (!estimating_ || !stats->valid)
		return;

	/* A frame of zeroes is a fault of the receiver, not a measurement. */
	const ipa::Histogram histogram(stats->yHistogram);
	if (!histogram.total() || !stats->sum_.g())
		return;

	/*
	 * Nothing is darker than black, so the estimate only falls. Noise
	 * reaches one bin below the true level, except below zero.
	 */
	const double bin = std::floor(histogram.quantile(kOutliers));
	const double darkest = bin > 0.0 ? (bin + 1.0) / SwIspStats::kYHistogramSize : 0.0;

	context.blackLevel = std::min(context.blackLevel, darkest);
}

} /* namespace libcamera::padwalk */
