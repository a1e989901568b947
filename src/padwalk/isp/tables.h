/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The parameters of a frame, in the form that the kernels take
 */

#pragma once

#include <optional>
#include <vector>

#include "padwalk/isp/mosaic.h"
#include "padwalk/isp/params.h"
#include "padwalk/isp/row_buffer.h"

namespace libcamera::padwalk {

/* The parameters of a frame, in the form that the kernels take. */
class IspTables
{
public:
	explicit IspTables(const Mosaic &mosaic);

	void update(const IspParams &params);

	RowGains gains(unsigned int y) const;
	const ColourTables &colour() const { return colour_; }
	/* Unset if colour is not to be smoothed. */
	const std::optional<ChromaLimit> &chromaLimit() const { return chromaLimit_; }

private:
	using Grids = std::array<IspParams::ShadingGrid, 3>;

	void updateGains(const IspParams &params);
	void expandGrids();
	void updateColour(const IspParams &params);

	Mosaic mosaic_;

	std::array<uint16_t, 3> black_ = {};
	int shift_ = 1;
	/* All gains in one, on the kernel's scale. */
	Grids grids_ = {};
	/* Each row of those at the frame's width: for even rows, then for odd ones. */
	std::vector<RowBuffer<uint16_t>> gainRows_;

	ColourTables colour_ = {};
	std::optional<ChromaLimit> chromaLimit_;
};

} /* namespace libcamera::padwalk */
