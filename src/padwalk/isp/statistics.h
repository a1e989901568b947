/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the ISP measures in one frame
 */

#pragma once

#include <array>
#include <stdint.h>

namespace libcamera::padwalk {

/*
 * Of a regular sample of the frame's 2x2 cells, whatever the outputs show. Levels
 * are the sensor's own, black level included, on a scale of 16 bits.
 */
struct IspStatistics {
	static constexpr unsigned int kZoneColumns = 16;
	static constexpr unsigned int kZoneRows = 12;
	static constexpr unsigned int kRows = 8 * kZoneRows;
	static constexpr unsigned int kStrips = kZoneColumns / 2;
	static constexpr unsigned int kHistogramBins = 64;
	/* Sensors saturate a little below the full scale. */
	static constexpr unsigned int kSaturatedLevel = 60 * 1024;

	/* For each row of zones, a bit for each column. */
	using ZoneMask = std::array<uint16_t, kZoneRows>;
	static constexpr ZoneMask kMiddleZones = { 0, 0, 0, 0xff0, 0xff0, 0xff0, 0xff0, 0xff0, 0xff0 };

	struct Sums {
		uint32_t cells;
		/* Red, green and blue. */
		std::array<uint32_t, 3> levels;

		bool operator==(const Sums &) const = default;
	};

	struct Zone {
		Sums unclipped;
		/* The cells in which any colour would be saturated, were the digital gain the sensor's. */
		Sums clipped;

		bool operator==(const Zone &) const = default;
	};

	/* By rows. */
	std::array<Zone, kZoneColumns * kZoneRows> zones = {};
	/* The cells in which any colour reaches kSaturatedLevel. */
	uint32_t saturatedCells = 0;
	/* Of the cells' luminance. */
	std::array<uint32_t, kHistogramBins> histogram = {};
	/* The mean green of evenly spaced rows, from left to right. Zero where any is clipped, or none is sampled. */
	std::array<std::array<uint16_t, kStrips>, kRows> strips = {};

	/*
	 * On request, for some zones: the sum of the products of
	 * the slopes of green in two neighbouring rows. Their noise is independent, and cancels.
	 */
	int64_t slopeProducts = 0;
	uint64_t slopes = 0;
	ZoneMask slopeZones = {};

	bool operator==(const IspStatistics &) const = default;
};

} /* namespace libcamera::padwalk */
