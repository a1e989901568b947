/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Local tone, for scenes with both bright parts and shadows
 */

#include "backlight.h"

#include <numeric>

namespace libcamera::padwalk {

namespace {

using ZoneLevels = std::array<double, kZones>;

/* Nothing is done unless some zones are above this level, and all is from so many. */
constexpr double kBurningZone = 0.8;
constexpr double kManyBurning = 6.0;

/* Of how many stops a zone is brighter than this level, it loses this share. */
constexpr double kKnee = 0.42;
constexpr double kCompression = 0.95;

/* Of how many it is darker than this, it gains this share, up to so many; in full where zones lose this mean. */
constexpr double kMiddleGrey = 0.22;
constexpr double kShadowShare = 0.55;
constexpr double kMostForShadow = 0.7;
constexpr double kFullBacklight = 0.3;

/* The share of the way to a new grid that one frame covers. */
constexpr double kGridSpeed = 0.25;

/* Of the strongest colour in the picture, as that is the first to clip. */
ZoneLevels levelsOf(const Zones &zones, const Rgb &white, double digitalGain)
{
	ZoneLevels levels = {};
	for (unsigned int i = 0; i < kZones; i++) {
		for (const auto &[share, level] : { zones.unclipped[i], zones.clipped[i] })
			levels[i] += share * kZones * digitalGain *
				     std::max({ white[0] * level[0], white[1] * level[1], white[2] * level[2] });
		levels[i] = std::max(levels[i], 1e-4);
	}
	return levels;
}

/* In stops. */
ZoneLevels changesFor(const ZoneLevels &levels, double digitalGain)
{
	ZoneLevels changes;
	std::ranges::transform(levels, changes.begin(), [&](double level) {
		return -std::clamp(kCompression * std::log2(level / kKnee), 0.0, std::log2(digitalGain));
	});

	const double backlight =
		std::min(-std::accumulate(changes.begin(), changes.end(), 0.0) / kZones / kFullBacklight, 1.0);
	const auto burning = std::ranges::count_if(levels, [](double level) { return level > kBurningZone; });

	for (unsigned int i = 0; i < kZones; i++) {
		changes[i] +=
			backlight * std::clamp(kShadowShare * std::log2(kMiddleGrey / levels[i]), 0.0, kMostForShadow);
		changes[i] *= std::min(burning / kManyBurning, 1.0);
	}
	return changes;
}

} /* namespace */

void Backlight::prepare([[maybe_unused]] IPAContext &context, const SensorSettings &used,
			[[maybe_unused]] const ControlList &controls, IpaColours &colours)
{
	/* As under an exposure that the client has set. */
	if (used.digitalGain == 1.0)
		changes_ = {};

	const double least = -std::log2(used.digitalGain);
	for (size_t row = 0; row < changes_.size(); row++) {
		for (size_t column = 0; column < changes_[row].size(); column++) {
			const double factor = std::exp2(std::max<double>(changes_[row][column], least));
			for (IspParams::ShadingGrid &grid : colours.params.shading)
				grid[row][column] *= factor;
		}
	}
}

void Backlight::process(IPAContext &context, const MeasuredFrame &frame)
{
	const std::optional<Zones> zones = Zones::of(frame.statistics, context.blackLevels, context.zoneGains);
	if (!zones)
		return;

	const double gain = frame.sensor.digitalGain;
	const ZoneLevels wanted = changesFor(levelsOf(*zones, context.whiteGains, gain), gain);

	/* Each point lies between four zones. */
	constexpr int kRows = IspStatistics::kZoneRows, kColumns = IspStatistics::kZoneColumns;
	const auto at = [&](int row, int column) {
		return wanted[std::clamp(row, 0, kRows - 1) * kColumns + std::clamp(column, 0, kColumns - 1)];
	};

	for (int row = 0; row <= kRows; row++) {
		for (int column = 0; column <= kColumns; column++) {
			const double mean = (at(row - 1, column - 1) + at(row - 1, column) + at(row, column - 1) +
					     at(row, column)) /
					    4;
			changes_[row][column] += kGridSpeed * (mean - changes_[row][column]);
		}
	}
}

} /* namespace libcamera::padwalk */
