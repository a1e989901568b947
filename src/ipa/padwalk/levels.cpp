/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The statistics of a frame, as linear levels
 */

#include "levels.h"

#include <numeric>

namespace libcamera::padwalk {

namespace {

/* The sums are of 8-bit samples, whatever the sensor's depth. */
constexpr double kFullScale = 256.0;

/* Sensors saturate a little below the full scale. */
constexpr unsigned int kClippedBins = 3;

} /* namespace */

std::optional<Levels> Levels::of(const SwIspStats &stats, double blackLevel)
{
	if (!stats.valid)
		return std::nullopt;

	const SwIspStats::Histogram &bins = stats.yHistogram;
	const double samples = std::accumulate(bins.begin(), bins.end(), 0.0);
	if (samples == 0.0)
		return std::nullopt;

	Levels levels;
	levels.clipped = std::accumulate(bins.end() - kClippedBins, bins.end(), 0.0) / samples;

	for (unsigned int i = 0; i < 3; i++) {
		const double mean = static_cast<double>(stats.sum_[i]) / samples / kFullScale;
		levels.mean[i] = std::clamp((mean - blackLevel) / (1.0 - blackLevel), 0.0, 1.0);
	}

	return levels;
}

} /* namespace libcamera::padwalk */
