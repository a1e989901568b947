/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Signs of the level of black
 */

#include "black_search.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace libcamera::padwalk {

namespace {

/* No sensor is known to have a higher one. */
constexpr double kHighestLevel = 88 * kCode;

/* The mean of red and blue over green: about 0.6 on any sensor and in any light, and one without filters. */
constexpr double kLeastRatio = 0.45;
constexpr double kMostRatio = 0.8;
/* The blacks of the colours may differ by the first. From the second on, the difference is light. */
constexpr double kOwnSpread = 1.5 * kCode;
constexpr double kSpreadOfLight = 3 * kCode;
/* Dark things are not quite grey, which makes the light on them uncertain by this share. */
constexpr double kErrorOfLight = 0.25;
constexpr double kMostLight = 36 * kCode;

/* Sensors are less linear above this. */
constexpr double kBrightestLinear = 0.6;
constexpr size_t kFewestZones = 24;
constexpr double kLeastFactor = 1.3;
constexpr double kLargestError = 1.5 * kCode;

double excessOfGreen(const Rgb &levels)
{
	return levels[1] - (levels[0] + levels[2]) / 2;
}

template<typename Predicate>
Rgb meanOfZones(const ZoneMeans &zones, const Predicate &counts)
{
	Rgb mean = {};
	double count = 0;

	for (const std::optional<Rgb> &zone : zones) {
		if (!zone || !counts(*zone))
			continue;

		count++;
		for (size_t c = 0; c < mean.size(); c++)
			mean[c] += ((*zone)[c] - mean[c]) / count;
	}

	return mean;
}

/* The level that a straight line through the \a points leaves as it is, and its error. */
std::optional<std::array<double, 2>> fixedPoint(const std::vector<std::array<double, 2>> &points)
{
	const auto count = static_cast<double>(points.size());
	double meanX = 0.0, meanY = 0.0;
	for (const auto &[x, y] : points) {
		meanX += x / count;
		meanY += y / count;
	}

	double xx = 0.0, xy = 0.0, yy = 0.0;
	for (const auto &[x, y] : points) {
		xx += (x - meanX) * (x - meanX);
		xy += (x - meanX) * (y - meanY);
		yy += (y - meanY) * (y - meanY);
	}
	if (points.size() < kFewestZones || xy <= 0.0)
		return std::nullopt;

	/* The brighter frame has the less noise for its contrast, and so serves as the abscissa. */
	if (yy > xx) {
		std::swap(xx, yy);
		std::swap(meanX, meanY);
	}

	const double slope = xy / xx;
	if (slope > 1 / kLeastFactor)
		return std::nullopt;

	const double level = (meanY - slope * meanX) / (1 - slope);
	const double scatter = std::max(yy - slope * xy, 0.0) / (count - 2) + std::pow(0.1 * kCode, 2);
	const double bias = (1 - xy * xy / xx / yy) * slope * (meanX - level);
	const double error = 2 * std::sqrt(scatter * (1 / count + std::pow(meanX - level, 2) / xx)) + std::abs(bias);
	return std::array{ level, error / (1 - slope) };
}

} /* namespace */

bool isCutShort(const ZoneMeans &zones)
{
	return std::all_of(zones.end() - IspStatistics::kZoneColumns, zones.end(),
			   [](const std::optional<Rgb> &zone) { return zone == Rgb{}; });
}

std::optional<Rgb> darkestLevels(const ZoneMeans &zones)
{
	std::optional<Rgb> darkest;

	for (const std::optional<Rgb> &zone : zones) {
		darkest = darkest ? darkest : zone;
		for (size_t c = 0; zone && c < zone->size(); c++)
			(*darkest)[c] = std::min((*darkest)[c], (*zone)[c]);
	}

	return darkest;
}

std::optional<BlackEstimate> blackOfDarkArea(const ZoneMeans &zones, double noise)
{
	const auto brightness = [](const Rgb &levels) { return (levels[0] + levels[1] + levels[2]) / 3; };

	double least = HUGE_VAL;
	for (const std::optional<Rgb> &zone : zones)
		least = zone ? std::min(least, brightness(*zone)) : least;

	/* The very darkest zone would be so partly by chance. */
	const Rgb dark = meanOfZones(zones, [&](const Rgb &zone) { return brightness(zone) <= least + 2 * noise; });
	const Rgb all = meanOfZones(zones, [](const Rgb &) { return true; });
	const double contrast = all[1] - dark[1];
	const double ratio = 1 - (excessOfGreen(all) - excessOfGreen(dark)) / contrast;
	if (!(contrast > 4 * kCode + 4 * noise && ratio < kMostRatio))
		return std::nullopt;

	const double excess = std::max(excessOfGreen(dark), 0.0);
	const double light = excess / (1 - std::max(ratio, kLeastRatio));
	const double share = std::clamp((excess - kOwnSpread) / (kSpreadOfLight - kOwnSpread), 0.0, 1.0);
	const double spread = std::ranges::max(dark) - std::ranges::min(dark);

	BlackEstimate estimate = { dark, kCode / 2 + noise + kErrorOfLight * std::max(light, 2 * spread) };
	for (double &level : estimate.levels)
		level = std::max(std::lerp(level, std::min(level, dark[1] - light), share), 0.0);

	return light > kMostLight || std::ranges::max(estimate.levels) > kHighestLevel ? std::nullopt
										       : std::optional(estimate);
}

std::optional<BlackEstimate> blackOfChange(const ZoneMeans &before, const ZoneMeans &after)
{
	BlackEstimate estimate = { {}, 0.0 };
	std::vector<std::array<double, 2>> points;

	for (size_t c = 0; c < estimate.levels.size(); c++) {
		points.clear();
		for (unsigned int i = 0; i < kZones; i++) {
			if (before[i] && after[i] && std::max((*before[i])[c], (*after[i])[c]) < kBrightestLinear)
				points.push_back({ (*before[i])[c], (*after[i])[c] });
		}

		const auto found = fixedPoint(points);
		if (!found)
			return std::nullopt;

		const auto [level, error] = *found;
		if (!(error < kLargestError && level > -2 * kLargestError && level < 2 * kHighestLevel))
			return std::nullopt;

		estimate.levels[c] = std::max(level, 0.0);
		estimate.error = std::max(estimate.error, error);
	}

	return estimate;
}

} /* namespace libcamera::padwalk */
