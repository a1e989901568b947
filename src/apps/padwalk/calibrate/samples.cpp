/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The samples of raw frames, for measuring
 */

#include "samples.h"

#include <algorithm>

#include "padwalk/isp/row_memory.h"
#include "padwalk/isp/steps/unpack.h"

namespace libcamera::padwalk {

Samples::Samples(const RawFile &file) : size(file.format.size), colours(Mosaic(file.format).cell)
{
	UnpackStep unpack(Mosaic(file.format), KernelSet::Fastest);
	unpack.setFrame(reinterpret_cast<const uint8_t *>(file.bytes.data()));

	const RowMemory row(RowMemory::pitch(size.width)), scratch(RowMemory::pitch(size.width));
	Planes planes = { row.data() };

	values.reserve(size_t{ size.width } * size.height);
	for (unsigned int y = 0; y < size.height; y++) {
		unpack.makeRow({ .y = y, .planes = &planes, .scratch = { scratch.data() } });
		values.insert(values.end(), row.data(), row.data() + size.width);
	}
}

Samples Samples::meanOf(const std::vector<RawFile> &frames)
{
	Samples mean(frames[0]);
	std::vector<uint32_t> sums(mean.values.begin(), mean.values.end());

	for (size_t i = 1; i < frames.size(); i++)
		std::ranges::transform(sums, Samples(frames[i]).values, sums.begin(), std::plus());

	const auto count = static_cast<uint32_t>(frames.size());
	std::ranges::transform(sums, mean.values.begin(), [count](uint32_t sum) { return (sum + count / 2) / count; });
	return mean;
}

CellGrid Samples::cells(const Size &count, const Rgb &black) const
{
	CellGrid grid = { count };
	const auto edge = [](uint64_t cell, unsigned int cells, unsigned int samples) {
		return static_cast<unsigned int>(cell * (samples / 2) / cells * 2);
	};

	for (unsigned int i = 0; i < count.width * count.height; i++) {
		const unsigned int column = i % count.width, row = i / count.width;
		const unsigned int left = edge(column, count.width, size.width),
				   right = edge(column + 1, count.width, size.width);
		const unsigned int top = edge(row, count.height, size.height),
				   bottom = edge(row + 1, count.height, size.height);

		std::array<uint64_t, 4> sums = {};
		unsigned int clipped = 0;
		for (unsigned int y = top; y < bottom; y++) {
			for (unsigned int x = left; x < right; x++) {
				sums[y % 2 * 2 + x % 2] += at(x, y);
				clipped += at(x, y) >= IspStatistics::kSaturatedLevel;
			}
		}

		const double samples = (right - left) * (bottom - top);
		CellGrid::Cell cell = { {}, static_cast<float>(clipped / samples) };
		for (unsigned int place = 0; place < sums.size(); place++) {
			const unsigned int c = colours.colourAt(place % 2, place / 2);
			const double share = colours.isMono ? 0.25 : c == 1 ? 0.5 : 1.0;
			cell.level[c] += share * (4 * sums[place] / samples / kFullScale - black[c]);
		}

		if (colours.isMono)
			cell.level.fill(cell.level[1]);
		grid.cells.push_back(cell);
	}
	return grid;
}

} /* namespace libcamera::padwalk */
