/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Gathers statistics from some rows of a raw frame
 */

#include "padwalk/isp/sampler.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace libcamera::padwalk {

namespace {

/* The cost is the same for any frame: 8x8 cells in each zone. */
constexpr unsigned int kSampledColumns = 8 * IspStatistics::kZoneColumns;

/* At least so many across the middle half of a wide frame. Finer detail is soon lost to blur. */
constexpr unsigned int kSlopeSteps = 160;

/* The middle of one of \a parts equal parts of \a length. */
unsigned int middleOf(unsigned int part, unsigned int parts, unsigned int length)
{
	return (2 * part + 1) * length / (2 * parts);
}

void accumulate(IspStatistics::Sums &total, const IspStatistics::Sums &part)
{
	total.cells += part.cells;
	for (size_t i = 0; i < total.levels.size(); i++)
		total.levels[i] += part.levels[i];
}

} /* namespace */

Sampler::Sampler(const Mosaic &mosaic)
	: mosaic_(mosaic), rows_(mosaic.size.height / 2 + 1, kNotSampled),
	  greensPerStep_(std::max(mosaic.size.width / kSlopeSteps / 4, 1U)),
	  upperSlopes_(mosaic.size.width / 2 / greensPerStep_ + 1)
{
	const Size all = mosaic.size / 2;
	const Size sampled = all.boundedTo({ kSampledColumns, IspStatistics::kRows });

	for (unsigned int i = 0; i < sampled.height; i++)
		rows_[middleOf(i, sampled.height, all.height)] = i * IspStatistics::kRows / sampled.height;
	for (unsigned int i = 0; i < sampled.width; i++)
		cells_.push_back({ 2 * middleOf(i, sampled.width, all.width),
				   i * IspStatistics::kZoneColumns / sampled.width,
				   {} });
}

void Sampler::begin(const IspParams &params)
{
	const float black = 65536 * bounded(params.blackLevels[1], 0.0f, IspParams::kHighestBlack);
	clippedLevel_ = std::lround(black + (IspStatistics::kSaturatedLevel - black) /
						    bounded(params.digitalGain, 1.0f, 128.0f));

	statistics_ = {};
	if (params.measureSharpness)
		statistics_.slopeZones = params.sharpnessZones;
}

void Sampler::addSlopes(const uint16_t *row, unsigned int y, unsigned int firstZone, unsigned int zones)
{
	const unsigned int firstCell = mosaic_.size.width / 2 * firstZone / IspStatistics::kZoneColumns;
	const size_t steps = mosaic_.size.width / 2 * zones / IspStatistics::kZoneColumns / greensPerStep_;
	const uint16_t *green = row + 2 * firstCell + !mosaic_.cell.row(y).startsWithGreen;
	int32_t *upper = &upperSlopes_[firstCell / greensPerStep_];
	int32_t previous = 0;

	for (size_t i = 0; i < steps; i++) {
		int32_t sum = 0;
		for (unsigned int n = 0; n < greensPerStep_; n++, green += 2)
			sum += *green;

		const int32_t level = sum / static_cast<int32_t>(greensPerStep_);
		const int32_t slope = i ? level - previous : 0;
		previous = level;

		if (y % 2)
			statistics_.slopeProducts += int64_t{ slope } * upper[i];
		else
			upper[i] = slope;
	}

	statistics_.slopes += y % 2 * steps;
}

void Sampler::add(const uint16_t *row, unsigned int y)
{
	const unsigned int zoneRow = rows_[y / 2] / (IspStatistics::kRows / IspStatistics::kZoneRows);
	for (unsigned int left = statistics_.slopeZones[zoneRow]; left;) {
		const unsigned int first = std::countr_zero(left), zones = std::countr_one(left >> first);
		addSlopes(row, y, first, zones);
		left &= ~0U << (first + zones);
	}

	if (y % 2 == 0) {
		for (Cell &cell : cells_)
			cell.upper = { row[cell.x], row[cell.x + 1] };
		return;
	}

	IspStatistics::Zone *zones = &statistics_.zones[zoneRow * IspStatistics::kZoneColumns];
	const BayerRow upper = mosaic_.cell.row(0);
	const size_t first = upper.startsWithGreen ? 0 : 1;
	const bool mono = mosaic_.isMono();

	std::array<IspStatistics::Sums, IspStatistics::kStrips> strips = {};

	/* The cells of a zone are summed in registers. */
	for (const Cell *cell = cells_.data(), *end = cell + cells_.size(); cell != end;) {
		const uint32_t column = cell->zoneColumn;
		IspStatistics::Sums unclipped = {};

		for (; cell != end && cell->zoneColumn == column; cell++) {
			const uint32_t green = (cell->upper[first] + row[cell->x + 1 - first]) / 2;
			const uint32_t above = mono ? green : cell->upper[1 - first];
			const uint32_t below = mono ? green : row[cell->x + first];
			const uint32_t red = upper.hasRed ? above : below;
			const uint32_t blue = upper.hasRed ? below : above;

			const uint32_t strongest = std::max(std::max(above, below), green);
			if (strongest < clippedLevel_) {
				accumulate(unclipped, { 1, { red, green, blue } });
			} else {
				accumulate(zones[column].clipped, { 1, { red, green, blue } });
				statistics_.saturatedCells += strongest >= IspStatistics::kSaturatedLevel;
			}

			const uint32_t luminance = (77 * red + 150 * green + 29 * blue) >> 8;
			statistics_.histogram[luminance * IspStatistics::kHistogramBins >> 16]++;
		}

		accumulate(zones[column].unclipped, unclipped);
		accumulate(strips[column / 2], unclipped);
	}

	for (size_t i = 0; i < strips.size(); i++) {
		if (strips[i].cells && strips[i].cells >= cells_.size() / strips.size())
			statistics_.strips[rows_[y / 2]][i] = strips[i].levels[1] / strips[i].cells;
	}
}

void Sampler::addTo(IspStatistics &total) const
{
	for (size_t i = 0; i < total.zones.size(); i++) {
		accumulate(total.zones[i].unclipped, statistics_.zones[i].unclipped);
		accumulate(total.zones[i].clipped, statistics_.zones[i].clipped);
	}

	for (size_t i = 0; i < total.histogram.size(); i++)
		total.histogram[i] += statistics_.histogram[i];

	for (size_t row = 0; row < total.strips.size(); row++) {
		for (size_t i = 0; i < IspStatistics::kStrips; i++)
			total.strips[row][i] += statistics_.strips[row][i];
	}

	total.saturatedCells += statistics_.saturatedCells;
	total.slopeProducts += statistics_.slopeProducts;
	total.slopes += statistics_.slopes;
	total.slopeZones = statistics_.slopeZones;
}

} /* namespace libcamera::padwalk */
