/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The parameters of a frame, in the form that the kernels take
 */

#include "padwalk/isp/tables.h"

#include <algorithm>
#include <cmath>

namespace libcamera::padwalk {

namespace {

constexpr float kLargestGain = 127.0f;
constexpr float kLargestChromaLimit = 8191.0f;

} /* namespace */

IspTables::IspTables(const Mosaic &mosaic) : mosaic_(mosaic)
{
	for (unsigned int i = 0; i < 2 * IspParams::kShadingRows; i++)
		gainRows_.emplace_back(mosaic.size.width);
}

void IspTables::update(const IspParams &params)
{
	updateGains(params);
	updateColour(params);

	const ChromaLimit limit = {
		static_cast<uint16_t>(bounded(params.chromaNoise[0] * 32768, 0.0f, kLargestChromaLimit)),
		static_cast<uint16_t>(bounded(params.chromaNoise[1] * 65536, 0.0f, 2 * kLargestChromaLimit)),
	};
	chromaLimit_ = (limit.base || limit.slope) && !mosaic_.isMono() ? std::optional(limit) : std::nullopt;
}

void IspTables::updateGains(const IspParams &params)
{
	Grids grids = params.shading;
	float largest = 1.0f;

	for (size_t colour = 0; colour < grids.size(); colour++) {
		black_[colour] =
			std::lround(bounded(params.blackLevels[colour], 0.0f, IspParams::kHighestBlack) * 65536);

		/* The largest sample is to be white, whatever the depth and the black level. */
		const float stretch = 65536.0f / (65536 - (65536 >> mosaic_.bayer.bitDepth) - black_[colour]);

		for (auto &row : grids[colour]) {
			for (float &gain : row) {
				gain = bounded(gain * params.gains[colour] * stretch, 0.0f, kLargestGain);
				largest = std::max(largest, gain);
			}
		}
	}

	/* Each bit of headroom costs one of precision. */
	shift_ = std::ilogb(largest) + 1;

	for (IspParams::ShadingGrid &grid : grids) {
		for (auto &row : grid) {
			for (float &gain : row)
				gain = std::min<float>(gain * (32768 >> shift_) + 0.5f, kLinearWhite);
		}
	}

	if (grids != grids_) {
		grids_ = grids;
		expandGrids();
	}
}

void IspTables::expandGrids()
{
	constexpr int kCells = IspParams::kShadingColumns - 1;
	const int pairs = (mosaic_.size.width + 1) / 2;
	const float step = static_cast<float>(kCells) / pairs;

	for (size_t i = 0; i < gainRows_.size(); i++) {
		const auto &even = grids_[mosaic_.colourAt(0, i % 2)][i / 2];
		const auto &odd = grids_[mosaic_.colourAt(1, i % 2)][i / 2];
		uint16_t *out = gainRows_[i].data();

		for (int cell = 0; cell < kCells; cell++) {
			const int end = ((cell + 1) * pairs + kCells - 1) / kCells;
			const float evenRise = even[cell + 1] - even[cell];
			const float oddRise = odd[cell + 1] - odd[cell];

			for (int pair = (cell * pairs + kCells - 1) / kCells; pair < end; pair++) {
				const float share = pair * step - cell;
				out[2 * pair] = static_cast<int>(even[cell] + share * evenRise);
				out[2 * pair + 1] = static_cast<int>(odd[cell] + share * oddRise);
			}
		}
	}
}

RowGains IspTables::gains(unsigned int y) const
{
	const uint64_t position = uint64_t{ y } * (IspParams::kShadingRows - 1) * 32768 / mosaic_.size.height;
	const size_t upper = position / 32768 * 2 + y % 2;

	return { { black_[mosaic_.colourAt(0, y)], black_[mosaic_.colourAt(1, y)] },
		 shift_,
		 gainRows_[upper].data(),
		 gainRows_[upper + 2].data(),
		 static_cast<int16_t>(position % 32768) };
}

void IspTables::updateColour(const IspParams &params)
{
	/* A matrix that is meant for colours could tint a mono picture. */
	for (size_t i = 0; i < colour_.matrix.size(); i++) {
		const float value = mosaic_.isMono() ? i % 4 == 0 : params.colourMatrix[i];
		colour_.matrix[i] = std::lround(bounded(value * 4096, -INT16_MAX, INT16_MAX));
	}

	std::array<uint8_t, IspParams::kTonePoints> codes;
	for (size_t i = 0; i < codes.size(); i++)
		codes[i] = std::lround(bounded(params.toneCurve[i] * 255, i ? codes[i - 1] : 0, 255));

	/* The bright pieces add to the last dark one, from the second on. */
	for (size_t i = 0; i < 16; i++) {
		colour_.dark.start[i] = codes[i];
		colour_.dark.rise[i] = codes[i + 1] - codes[i];
		colour_.bright.start[i] = i ? codes[15 + i] - codes[16] : 0;
		colour_.bright.rise[i] = i ? codes[16 + i] - codes[15 + i] : 0;
	}
}

} /* namespace libcamera::padwalk */
