/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The samples of raw frames, for measuring
 */

#pragma once

#include <vector>

#include "apps/padwalk/develop/raw_file.h"
#include "padwalk/isp/bayer_cell.h"

#include "zones.h"

namespace libcamera::padwalk {

/* A frame in equal parts, by rows. */
struct CellGrid {
	struct Cell {
		/* The mean of each colour, as a share of the full scale. */
		std::array<float, 3> level;
		/* The share of its samples that are saturated. */
		float clipped;
	};

	const Cell &at(unsigned int x, unsigned int y) const { return cells[y * size.width + x]; }

	Size size;
	std::vector<Cell> cells;
};

/* On a scale of 16 bits. */
struct Samples {
	static constexpr double kFullScale = 65536.0;

	explicit Samples(const RawFile &file);
	/* The \a frames have one layout. */
	static Samples meanOf(const std::vector<RawFile> &frames);

	uint16_t at(unsigned int x, unsigned int y) const { return values[size_t{ y } * size.width + x]; }

	/* At most half as many cells each way as there are samples. The \a black is taken off. */
	CellGrid cells(const Size &count, const Rgb &black) const;

	Size size;
	BayerCell colours;
	std::vector<uint16_t> values;
};

} /* namespace libcamera::padwalk */
