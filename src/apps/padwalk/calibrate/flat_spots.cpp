/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The parts of a picture that could be patches of a chart
 */

#include "flat_spots.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "chart_colours.h"

namespace libcamera::padwalk {

namespace {

constexpr size_t kSmallestSpot = 9;
/* A chart may lean. */
constexpr double kLongestSpot = 2.2;
/* Of the mean level. Below it, steps are mostly noise. */
constexpr float kNoiseFloor = 0.1f;

std::optional<FlatSpot> spotOf(const std::vector<size_t> &cells, unsigned int width)
{
	const auto pointOf = [width](size_t cell) {
		const size_t row = cell / width;
		return PicturePoint(cell % width + 0.5, row + 0.5);
	};
	const double area = cells.size();

	PicturePoint centre;
	for (size_t cell : cells)
		centre += pointOf(cell) / area;

	/* The sum and the difference of the variances along its two axes. */
	double spread = 1.0 / 6;
	PicturePoint stretch;
	for (size_t cell : cells) {
		const PicturePoint offset = pointOf(cell) - centre;
		spread += std::norm(offset) / area;
		stretch += offset * offset / area;
	}

	const double length = std::sqrt(6 * (spread + std::abs(stretch)));
	const double breadth = std::sqrt(6 * (spread - std::abs(stretch)));
	if (length > kLongestSpot * breadth || area < 0.8 * length * breadth)
		return std::nullopt;
	return FlatSpot{ centre, std::sqrt(area) };
}

} /* namespace */

std::vector<float> edgesOf(const CellGrid &picture)
{
	const size_t width = picture.size.width, count = picture.cells.size();
	std::vector<float> edges(count, 0.0f);
	std::vector<float> levels(count);

	for (size_t c = 0; c < 3; c++) {
		double mean = 1e-6;
		for (const CellGrid::Cell &cell : picture.cells)
			mean += std::max(cell.level[c], 0.0f) / count;
		for (size_t i = 0; i < count; i++)
			levels[i] = std::log(std::max(picture.cells[i].level[c], 0.0f) +
					     kNoiseFloor * static_cast<float>(mean));

		for (size_t i = 0; i < count; i++) {
			if (i <= width || i + width + 1 >= count || (i + 1) % width < 2) {
				edges[i] = HUGE_VALF;
				continue;
			}

			const float *above = &levels[i - width], *middle = &levels[i], *below = &levels[i + width];
			const float across = above[1] + middle[1] + below[1] - above[-1] - middle[-1] - below[-1];
			const float down = below[-1] + below[0] + below[1] - above[-1] - above[0] - above[1];
			edges[i] = std::max({ edges[i], std::abs(across) / 3, std::abs(down) / 3 });
		}
	}
	return edges;
}

std::vector<FlatSpot> flatSpots(const std::vector<float> &edges, const Size &size, float threshold)
{
	std::vector<FlatSpot> spots;
	std::vector<uint8_t> isTaken(edges.size());
	std::vector<size_t> cells;

	/* No cell at the border is flat. */
	const auto take = [&](size_t cell) {
		if (edges[cell] < threshold && !std::exchange(isTaken[cell], true))
			cells.push_back(cell);
	};

	for (size_t first = 0; first < edges.size(); first++) {
		cells.clear();
		take(first);
		for (size_t done = 0; done < cells.size();) {
			const size_t cell = cells[done++];
			for (size_t next : { cell - 1, cell + 1, cell - size.width, cell + size.width })
				take(next);
		}

		if (cells.size() < kSmallestSpot || cells.size() > edges.size() / kChartPatches)
			continue;
		if (const std::optional<FlatSpot> spot = spotOf(cells, size.width))
			spots.push_back(*spot);
	}
	return spots;
}

} /* namespace libcamera::padwalk */
