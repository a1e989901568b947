/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The statistics of a frame, as linear levels
 */

#include "zones.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace libcamera::padwalk {

ZoneGains unitZoneGains()
{
	ZoneGains gains;
	gains.fill({ 1.0, 1.0, 1.0 });
	return gains;
}

std::array<double, 2> zoneCentre(unsigned int zone)
{
	const unsigned int column = zone % IspStatistics::kZoneColumns;
	const unsigned int row = zone / IspStatistics::kZoneColumns;

	return { (column + 0.5) / IspStatistics::kZoneColumns, (row + 0.5) / IspStatistics::kZoneRows };
}

double luminanceQuantile(const IspStatistics &statistics, double share)
{
	const auto &bins = statistics.histogram;
	double left = share * std::accumulate(bins.begin(), bins.end(), 0.0);

	for (size_t i = 0; i < bins.size(); left -= bins[i++]) {
		if (bins[i] > left)
			return (i + left / bins[i]) / bins.size();
	}

	return 1.0;
}

ZoneMeans zoneMeans(const IspStatistics &statistics)
{
	ZoneMeans means;

	for (unsigned int i = 0; i < kZones; i++) {
		/* A hot pixel or two must not rule a zone out. */
		const auto &[unclipped, clipped] = statistics.zones[i];
		if (!unclipped.cells || clipped.cells > unclipped.cells / 30)
			continue;

		const double scale = 65536.0 * unclipped.cells;
		means[i] = { unclipped.levels[0] / scale, unclipped.levels[1] / scale, unclipped.levels[2] / scale };
	}

	return means;
}

FramePart FramePart::of(const Rectangle &part, const Rectangle &whole)
{
	const auto span = [](double start, double length, double wholeStart, double wholeLength) {
		const double from = std::clamp((start - wholeStart) / wholeLength, 0.0, 1.0);
		return std::pair(from, std::clamp((start + length - wholeStart) / wholeLength, 0.0, 1.0) - from);
	};
	const auto [left, width] = span(part.x, part.width, whole.x, whole.width);
	const auto [top, height] = span(part.y, part.height, whole.y, whole.height);
	return width > 0.0 && height > 0.0 ? FramePart{ left, top, width, height } : FramePart();
}

FramePart FramePart::within(const FramePart &outer) const
{
	return { outer.left + left * outer.width, outer.top + top * outer.height, width * outer.width,
		 height * outer.height };
}

IspStatistics::ZoneMask FramePart::zones() const
{
	const auto span = [](double start, double length, int count) {
		const int middle = std::min(static_cast<int>((start + length / 2) * count), count - 1);
		return std::pair(std::min<int>(std::lround(start * count), middle),
				 std::clamp<int>(std::lround((start + length) * count), middle + 1, count));
	};
	const auto [firstColumn, endColumn] = span(left, width, IspStatistics::kZoneColumns);
	const auto [firstRow, endRow] = span(top, height, IspStatistics::kZoneRows);

	IspStatistics::ZoneMask mask = {};
	std::fill(mask.begin() + firstRow, mask.begin() + endRow, (1U << endColumn) - (1U << firstColumn));
	return mask;
}

Zones Zones::enlarged(const FramePart &part) const
{
	if (part == FramePart())
		return *this;

	Zones result = {};
	double total = 0.0;
	for (unsigned int i = 0; i < kZones; i++) {
		const auto [x, y] = zoneCentre(i);
		const auto column =
			static_cast<unsigned int>((part.left + x * part.width) * IspStatistics::kZoneColumns);
		const auto row = static_cast<unsigned int>((part.top + y * part.height) * IspStatistics::kZoneRows);

		result.unclipped[i] = unclipped[row * IspStatistics::kZoneColumns + column];
		result.clipped[i] = clipped[row * IspStatistics::kZoneColumns + column];
		total += result.unclipped[i].share + result.clipped[i].share;
	}
	if (total == 0.0)
		return *this;

	for (unsigned int i = 0; i < kZones; i++) {
		result.unclipped[i].share /= total;
		result.clippedShare += result.clipped[i].share /= total;
	}
	result.saturatedShare = clippedShare > 0.0 ? result.clippedShare * saturatedShare / clippedShare : 0.0;
	return result;
}

std::optional<Zones> Zones::of(const IspStatistics &statistics, const Rgb &black, const ZoneGains &gains)
{
	double cells = 0.0;
	for (const IspStatistics::Zone &zone : statistics.zones)
		cells += 0.0 + zone.unclipped.cells + zone.clipped.cells;
	if (cells == 0.0)
		return std::nullopt;

	const auto part = [&](const IspStatistics::Sums &sums, const Rgb &gain) {
		Part result = { sums.cells / cells, {} };
		for (size_t c = 0; sums.cells && c < gain.size(); c++)
			result.level[c] = std::max(sums.levels[c] / 65536.0 / sums.cells - black[c], 0.0) /
					  (1.0 - black[c]) * gain[c];
		return result;
	};

	Zones zones = {};
	zones.saturatedShare = statistics.saturatedCells / cells;

	for (unsigned int i = 0; i < kZones; i++) {
		zones.unclipped[i] = part(statistics.zones[i].unclipped, gains[i]);
		zones.clipped[i] = part(statistics.zones[i].clipped, gains[i]);
		zones.clippedShare += zones.clipped[i].share;
	}

	return zones;
}

double Zones::meanGreen() const
{
	double sum = 0.0;
	for (unsigned int i = 0; i < kZones; i++)
		sum += unclipped[i].share * unclipped[i].level[1] + clipped[i].share * clipped[i].level[1];
	return sum;
}

} /* namespace libcamera::padwalk */
