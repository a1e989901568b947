/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds a chart of 24 patches in a frame
 */

#include "chart_finder.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "flat_spots.h"
#include "least_squares.h"

namespace libcamera::padwalk {

namespace {

/* In cells. The search goes from coarse to fine. */
constexpr unsigned int kCoarsestPicture = 150;
constexpr unsigned int kFinestPicture = 1400;
constexpr float kEdgeThresholds[] = { 0.06f, 0.12f, 0.24f };

/* The other patches may be too noisy, or have the colour of what is around them. */
constexpr size_t kLeastSpots = 9;
/* Tiles and bricks have more. */
constexpr size_t kMostSpots = 64;

/* The least correlation with the chart's brightness, red and blue. */
constexpr double kLeastLikeness = 0.75;

/* By column and row. */
using Lattice = std::map<std::pair<int, int>, const FlatSpot *>;

/* From a lattice to the picture. */
class Perspective
{
public:
	explicit Perspective(const Lattice &lattice)
	{
		std::vector<Numbers> rows;
		Numbers values;

		for (const auto &[index, spot] : lattice) {
			const double i = index.first, j = index.second, x = spot->centre.real(),
				     y = spot->centre.imag();
			rows.insert(rows.end(),
				    { { i, j, 1, 0, 0, 0, -x * i, -x * j }, { 0, 0, 0, i, j, 1, -y * i, -y * j } });
			values.insert(values.end(), { x, y });
		}
		factors_ = fitLinear(rows, values);
	}

	PicturePoint operator()(double i, double j) const
	{
		const Numbers &f = factors_;
		return PicturePoint(f[0] * i + f[1] * j + f[2], f[3] * i + f[4] * j + f[5]) / (f[6] * i + f[7] * j + 1);
	}

private:
	Numbers factors_;
};

bool isAlike(double first, double second, double factor)
{
	return first < factor * second && second < factor * first;
}

/* The steps to its two nearest neighbours that are about square to each other. */
std::optional<std::array<PicturePoint, 2>> axesAt(const FlatSpot &seed, const std::vector<FlatSpot> &spots)
{
	std::vector<PicturePoint> steps;
	for (const FlatSpot &spot : spots) {
		const PicturePoint step = spot.centre - seed.centre;
		const double distance = std::norm(step) / (seed.side * seed.side);
		if (distance > 0.6 && distance < 12 && isAlike(spot.side, seed.side, 1.7))
			steps.push_back(step);
	}

	std::ranges::sort(steps, {}, [](const PicturePoint &step) { return std::norm(step); });
	for (const PicturePoint &step : steps) {
		const PicturePoint turn = step / steps[0];
		if (std::abs(turn.real()) < 0.4 * std::abs(turn) && std::abs(turn) < 1.8)
			return std::array{ steps[0], step };
	}
	return std::nullopt;
}

Lattice growLattice(const FlatSpot &seed, const std::array<PicturePoint, 2> &axes, const std::vector<FlatSpot> &spots)
{
	Lattice lattice = { { { 0, 0 }, &seed } };
	std::vector<std::pair<int, int>> open = { { 0, 0 } };
	const double reach = std::norm(0.3 * axes[0]);

	for (size_t done = 0; done < open.size() && lattice.size() < kMostSpots; done++) {
		const auto [i, j] = open[done];
		const FlatSpot &from = *lattice[open[done]];

		for (int way = 0; way < 9; way++) {
			const int across = way % 3 - 1, down = way / 3 - 1;
			const PicturePoint due = from.centre + 1.0 * across * axes[0] + 1.0 * down * axes[1];
			const auto found = std::ranges::find_if(spots, [&](const FlatSpot &spot) {
				return std::norm(spot.centre - due) < reach && isAlike(spot.side, from.side, 1.7);
			});

			if (found != spots.end() && lattice.try_emplace({ i + across, j + down }, &*found).second)
				open.emplace_back(i + across, j + down);
		}
	}
	return lattice;
}

/* The middle half of it each way. Unset if that is not all in the picture. */
std::optional<SeenPatch> patchAt(const CellGrid &picture, const Perspective &view, int i, int j)
{
	constexpr int kReach = 6;
	constexpr double kCount = (2 * kReach + 1) * (2 * kReach + 1);

	const PicturePoint centre = view(i, j);
	SeenPatch patch = { { centre.real() / picture.size.width, centre.imag() / picture.size.height } };

	for (int down = -kReach; down <= kReach; down++) {
		for (int across = -kReach; across <= kReach; across++) {
			const PicturePoint at = view(i + 0.22 * across / kReach, j + 0.22 * down / kReach);
			if (!(at.real() >= 0 && at.real() < picture.size.width && at.imag() >= 0 &&
			      at.imag() < picture.size.height))
				return std::nullopt;

			const CellGrid::Cell &cell = picture.at(at.real(), at.imag());
			for (size_t c = 0; c < patch.level.size(); c++)
				patch.level[c] += cell.level[c] / kCount;
			patch.clipped += cell.clipped / kCount;
		}
	}
	return patch;
}

/* Brightness, red and blue of each patch, in a form that neither the light nor the sensor changes much. */
std::array<Numbers, 3> traitsOf(const std::array<Rgb, kChartPatches> &colours)
{
	std::array<Numbers, 3> traits;
	const auto floored = [&](size_t c) {
		const auto level = [c](const Rgb &colour) { return colour[c]; };
		const double floor = std::max(std::ranges::max(colours, {}, level)[c], 1e-6) / 30;
		return [=](const Rgb &colour) { return std::log(std::max(colour[c], 0.0) + floor); };
	};

	const auto red = floored(0), green = floored(1), blue = floored(2);
	for (const Rgb &colour : colours) {
		traits[0].push_back(green(colour));
		traits[1].push_back(red(colour) - green(colour));
		traits[2].push_back(blue(colour) - green(colour));
	}

	for (Numbers &trait : traits) {
		const double mean = std::accumulate(trait.begin(), trait.end(), 0.0) / trait.size();
		std::ranges::for_each(trait, [&](double &value) { value -= mean; });
		const double length = std::sqrt(dot(trait, trait)) + 1e-9;
		std::ranges::for_each(trait, [&](double &value) { value /= length; });
	}
	return traits;
}

double likenessOf(const SeenChart &chart)
{
	static const std::array<Numbers, 3> wanted = traitsOf(chartColours());

	std::array<Rgb, kChartPatches> colours;
	std::ranges::transform(chart, colours.begin(), &SeenPatch::level);
	const std::array<Numbers, 3> seen = traitsOf(colours);
	return std::min({ dot(seen[0], wanted[0]), dot(seen[1], wanted[1]), dot(seen[2], wanted[2]) });
}

/* Of those that a part of a lattice may be. */
struct BestChart {
	void tryWindow(const CellGrid &picture, const Lattice &lattice, const Rectangle &window);

	std::optional<SeenChart> chart;
	double likeness = kLeastLikeness;
};

void BestChart::tryWindow(const CellGrid &picture, const Lattice &lattice, const Rectangle &window)
{
	const int width = window.width, height = window.height;

	Lattice within;
	for (const auto &[index, spot] : lattice) {
		const int i = index.first - window.x, j = index.second - window.y;
		if (i >= 0 && i < width && j >= 0 && j < height)
			within[{ i, j }] = spot;
	}
	if (within.size() < kLeastSpots)
		return;

	const Perspective view(within);
	SeenChart inLattice;
	for (int i = 0; i < width * height; i++) {
		const std::optional<SeenPatch> patch = patchAt(picture, view, i % width, i / width);
		if (!patch)
			return;
		inLattice[i] = *patch;
	}

	for (unsigned int flips = 0; flips < 4; flips++) {
		SeenChart turned;
		for (unsigned int i = 0; i < kChartPatches; i++) {
			const unsigned int column =
				flips & 1 ? kChartColumns - 1 - i % kChartColumns : i % kChartColumns;
			const unsigned int row = flips & 2 ? kChartRows - 1 - i / kChartColumns : i / kChartColumns;
			turned[i] = inLattice[width > height ? row * width + column : column * width + row];
		}

		if (const double found = likenessOf(turned); found > likeness) {
			likeness = found;
			chart = turned;
		}
	}
}

void searchSpots(const CellGrid &picture, const std::vector<FlatSpot> &spots, BestChart &best)
{
	std::set<const FlatSpot *> tried;

	for (const FlatSpot &seed : spots) {
		const auto axes = tried.contains(&seed) ? std::nullopt : axesAt(seed, spots);
		const Lattice lattice = axes ? growLattice(seed, *axes, spots) : Lattice();
		if (lattice.size() < kLeastSpots)
			continue;

		int top = 0, bottom = 0;
		for (const auto &[index, spot] : lattice) {
			tried.insert(spot);
			top = std::min(top, index.second);
			bottom = std::max(bottom, index.second);
		}

		for (int y = top - 3; y < bottom; y++) {
			for (int x = lattice.begin()->first.first - 3; x < lattice.rbegin()->first.first; x++) {
				best.tryWindow(picture, lattice, { x, y, kChartColumns, kChartRows });
				best.tryWindow(picture, lattice, { x, y, kChartRows, kChartColumns });
			}
		}
	}
}

} /* namespace */

std::optional<SeenChart> findChart(const Samples &frame, const Rgb &black)
{
	const unsigned int longest = std::max(frame.size.width, frame.size.height);
	unsigned int side = 2;
	while (longest / (2 * side) >= kCoarsestPicture)
		side *= 2;

	BestChart best;
	for (; side >= 2 && longest / side <= kFinestPicture && !best.chart; side /= 2) {
		const CellGrid picture = frame.cells({ frame.size.width / side, frame.size.height / side }, black);
		const std::vector<float> edges = edgesOf(picture);

		for (const float threshold : kEdgeThresholds)
			searchSpots(picture, flatSpots(edges, picture.size, threshold), best);
	}
	return best.chart;
}

} /* namespace libcamera::padwalk */
