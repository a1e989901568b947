/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Gathers statistics from some rows of a raw frame
 */

#pragma once

#include <vector>

#include "padwalk/isp/mosaic.h"
#include "padwalk/isp/params.h"
#include "padwalk/isp/statistics.h"

namespace libcamera::padwalk {

/* Gathers statistics from some rows of a raw frame. */
class Sampler
{
public:
	explicit Sampler(const Mosaic &mosaic);

	void begin(const IspParams &params);
	bool wants(unsigned int y) const { return rows_[y / 2] != kNotSampled; }
	/* A row that it wants, as unpacked. An odd row must follow the even one. */
	void add(const uint16_t *row, unsigned int y);
	void addTo(IspStatistics &total) const;

private:
	static constexpr uint8_t kNotSampled = UINT8_MAX;

	struct Cell {
		uint32_t x;
		uint32_t zoneColumn;
		/* Its two samples in the last even row. */
		std::array<uint16_t, 2> upper;
	};

	void addSlopes(const uint16_t *row, unsigned int y, unsigned int firstZone, unsigned int zones);

	Mosaic mosaic_;
	/* For each row of cells, which of IspStatistics::kRows it is. */
	std::vector<uint8_t> rows_;
	std::vector<Cell> cells_;
	IspStatistics statistics_;

	uint32_t clippedLevel_ = 0;
	/* The greens that make one step of a slope. */
	unsigned int greensPerStep_;
	/* In the last even row. */
	std::vector<int32_t> upperSlopes_;
};

} /* namespace libcamera::padwalk */
