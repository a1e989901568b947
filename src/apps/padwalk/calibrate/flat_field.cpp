/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Lens shading, from frames of an even surface
 */

#include "flat_field.h"

#include <algorithm>
#include <numeric>

#include "least_squares.h"
#include "lights.h"
#include "samples.h"

namespace libcamera::padwalk {

namespace {

using ArrayPlace = std::array<double, 2>;

constexpr Size kFlatCells(32, 24);
/* Of the polynomial. It follows a lens, and no shadow's edge. */
constexpr unsigned int kShadingDegree = 8;

/* Shares of the full scale. */
constexpr double kDimmestWall = 0.06;
constexpr double kDimmestCell = 0.004;
/* How far the surface may be from the polynomial: on the whole, and anywhere. */
constexpr double kUsualMisfit = 0.012;
constexpr double kLargestMisfit = 0.06;
/* No lens favours one side by so much, or any place over its middle. */
constexpr double kLargestTilt = 1.3;
constexpr double kBrightestPlace = 1.08;

/* The logarithm of a colour's level over the part of the array that a frame shows. */
class Falloff
{
public:
	Falloff(const RawFile &frame, const std::vector<ArrayPlace> &places, const Numbers &levels)
		: first_(frame.view().inActiveArea(frame.activeArea, 0, 0)),
		  last_(frame.view().inActiveArea(frame.activeArea, 1, 1))
	{
		std::vector<Numbers> rows;
		for (const ArrayPlace &place : places)
			rows.push_back(termsAt(place));
		factors_ = fitLinear(rows, levels);
	}

	/* Beyond that part, it is as at the edge. */
	double at(const ArrayPlace &place) const { return dot(termsAt(place), factors_); }
	double gainAt(const ArrayPlace &place) const { return std::exp(at({ 0.5, 0.5 }) - at(place)); }

private:
	Numbers termsAt(const ArrayPlace &place) const
	{
		const auto angle = [&](size_t axis) {
			return std::acos(std::clamp(2 * (place[axis] - first_[axis]) / (last_[axis] - first_[axis]) - 1,
						    -1.0, 1.0));
		};

		Numbers terms;
		for (unsigned int i = 0; i <= kShadingDegree; i++) {
			for (unsigned int j = 0; i + j <= kShadingDegree; j++)
				terms.push_back(std::cos(i * angle(0)) * std::cos(j * angle(1)));
		}
		return terms;
	}

	ArrayPlace first_;
	ArrayPlace last_;
	Numbers factors_;
};

Error unevenWall(const std::string &evidence)
{
	return refusal(
		"the wall is not even: ", evidence,
		". Lay white paper over the lens, or fill the picture with a plain wall that has no shadow on it");
}

std::string sideName(const ArrayPlace &inFrame)
{
	const char *const names[3][3] = { { "top left", "top", "top right" },
					  { "left", "middle", "right" },
					  { "bottom left", "bottom", "bottom right" } };
	return names[static_cast<int>(inFrame[1] * 2.999)][static_cast<int>(inFrame[0] * 2.999)];
}

ArrayPlace middleOfCell(size_t cell)
{
	const size_t row = cell / kFlatCells.width;
	return { (cell % kFlatCells.width + 0.5) / kFlatCells.width, (row + 0.5) / kFlatCells.height };
}

Status checkFlatExposure(const CellGrid &grid)
{
	const auto clipped = std::ranges::max_element(grid.cells, {}, &CellGrid::Cell::clipped);
	if (clipped->clipped > 0.02)
		return refusal("the wall is clipped at the ", sideName(middleOfCell(clipped - grid.cells.begin())),
			       ". Use less light, or a shorter exposure");

	if (std::ranges::all_of(grid.cells, [](const CellGrid::Cell &cell) { return cell.level[1] < kDimmestWall; }))
		return refusal("the wall is too dark. Use more light, or a longer exposure");

	for (size_t i = 0; i < grid.cells.size(); i++) {
		if (std::ranges::min(grid.cells[i].level) < kDimmestCell)
			return unevenWall("a colour is black at the " + sideName(middleOfCell(i)));
	}
	return {};
}

/* Noise cancels in the product of two neighbours' misses, and a mark does not. */
Status checkMarks(const Falloff &falloff, const std::vector<ArrayPlace> &places, Numbers levels)
{
	for (size_t i = 0; i < places.size(); i++)
		levels[i] -= falloff.at(places[i]);

	Numbers squares;
	for (size_t i = 0; i < levels.size(); i++)
		squares.push_back(levels[i] * levels[i % kFlatCells.width ? i - 1 : i + 1]);

	const auto worst = std::ranges::max_element(squares);
	const double mean = std::accumulate(squares.begin(), squares.end(), 0.0) / squares.size();
	if (*worst > kLargestMisfit * kLargestMisfit || mean > kUsualMisfit * kUsualMisfit)
		return unevenWall("it has marks, shadows or bands of flicker, most at the " +
				  sideName(middleOfCell(worst - squares.begin())));
	return {};
}

/* A lens is nearly round. Broad bands of flicker, which the polynomial would follow, are not. */
double departureFromRings(const Size &size, const Numbers &levels)
{
	std::vector<Numbers> rows;
	for (size_t i = 0; i < levels.size(); i++) {
		const auto [x, y] = middleOfCell(i);
		const double square = std::pow(std::hypot(x - 0.5, (y - 0.5) * size.height / size.width), 2);
		rows.push_back({ 1, square, square * square, square * square * square });
	}

	const Numbers factors = fitLinear(rows, levels);
	double sum = 0.0;
	for (size_t i = 0; i < rows.size(); i++)
		sum += std::pow(levels[i] - dot(rows[i], factors), 2);
	return sum;
}

/* What is smooth may still be the light's doing. */
Status checkLighting(const RawFile &frame, const Falloff &falloff)
{
	const auto level = [&](double x, double y) {
		return 1 / falloff.gainAt(frame.view().inActiveArea(frame.activeArea, x, y));
	};

	for (const ArrayPlace &side : { ArrayPlace{ 0.1, 0.5 }, { 0.9, 0.5 }, { 0.5, 0.1 }, { 0.5, 0.9 } }) {
		const double tilt = level(side[0], side[1]) / level(1 - side[0], 1 - side[1]);
		if (tilt > kLargestTilt)
			return unevenWall(concat("its ", sideName(side), " has ", percent(tilt - 1),
						 " more light than the other side"));
	}

	for (size_t i = 0; i < kFlatCells.width * kFlatCells.height; i++) {
		const ArrayPlace place = middleOfCell(i);
		if (level(place[0], place[1]) > kBrightestPlace)
			return unevenWall(concat("its ", sideName(place), " is brighter than its middle"));
	}
	return {};
}

/* The largest share by which any colour of a cell is off that of the middle, once the tuning is applied. */
double shadingError(const LensShadingTuning &tuning, unsigned int kelvin, const CellGrid &grid,
		    const std::vector<ArrayPlace> &places, const Rgb &middle)
{
	const Rgb middleGains = shadingAt(tuning, kelvin, { 0.5, 0.5 });
	double largest = 0.0;

	for (size_t i = 0; i < places.size(); i++) {
		const Rgb gains = shadingAt(tuning, kelvin, places[i]);
		for (size_t c = 0; c < gains.size(); c++)
			largest = std::max(
				largest, std::abs(grid.cells[i].level[c] * gains[c] / middle[c] / middleGains[c] - 1));
	}
	return largest;
}

ShadingTable tableOf(const Falloff &falloff)
{
	return ShadingTable::atPoints(IspParams::kShadingColumns, IspParams::kShadingRows,
				      [&](double x, double y) { return falloff.gainAt({ x, y }); });
}

/* Another module's tables go. The white curve was measured through them, and the new ones leave the middle alone. */
void dropOtherShading(Tuning &tuning)
{
	for (auto &[kelvin, white] : tuning.awb.whites) {
		const Rgb gains = shadingAt(tuning.lensShading, kelvin, { 0.5, 0.5 });
		white = { white[0] * gains[1] / gains[0], white[1] * gains[1] / gains[2] };
	}
	tuning.lensShading = {};
}

} /* namespace */

Result<Outcome> calibrateShading(const Tuning &before, const std::vector<RawFile> &frames, const Rgb &black)
{
	const RawFile &frame = frames[0];
	const CellGrid grid = Samples::meanOf(frames).cells(kFlatCells, black);
	if (const Status status = checkFlatExposure(grid); !status.ok())
		return status.error();

	std::vector<ArrayPlace> places;
	for (size_t i = 0; i < grid.cells.size(); i++)
		places.push_back(frame.view().inActiveArea(frame.activeArea, middleOfCell(i)[0], middleOfCell(i)[1]));

	Outcome outcome = { .tuning = before,
			    .errorName = "Largest difference from the middle, in percent",
			    .frame = frame };
	std::vector<Falloff> falloffs;
	Rgb middle;

	for (size_t c = 0; c < middle.size(); c++) {
		Numbers levels;
		for (const CellGrid::Cell &cell : grid.cells)
			levels.push_back(std::log(cell.level[c]));

		const Falloff &falloff = falloffs.emplace_back(frame, places, levels);
		if (const Status status = checkMarks(falloff, places, levels); !status.ok())
			return status.error();
		if (const Status status = checkLighting(frame, falloff); !status.ok())
			return status.error();

		middle[c] = std::exp(falloff.at({ 0.5, 0.5 }));
		outcome.misfit += departureFromRings(frame.format.size, levels);
	}

	const White white = { middle[0] / middle[1], middle[2] / middle[1] };
	if (std::ranges::min(white) < 0.1 || std::ranges::max(white) > 4)
		return refusal("the wall or its light has a strong colour. Use white paper and an ordinary lamp");

	Tuning &tuning = outcome.tuning;
	if (tuning.measured.insert("shading").second)
		dropOtherShading(tuning);

	LensShadingTuning &shading = tuning.lensShading;
	const unsigned int kelvin = frame.isMono() ? 5000 : kelvinOf(tuning.awb, white);

	dropLight(shading.whites, kelvin);
	if (!frame.isMono())
		shading.whites[kelvin] = white;

	for (size_t c = 0; c < middle.size(); c++) {
		ShadingTable table = tableOf(falloffs[c]);
		if (shading.vignetting)
			table.divideBy(*shading.vignetting);

		dropLight(shading.tables[c], kelvin);
		shading.tables[c].emplace(kelvin, std::move(table));
	}

	const Rgb corner = shadingAt(shading, kelvin, places[0]);
	outcome.findings = { concat("A corner gets ", percent(1 / corner[1]), " of the middle's light") };
	if (!frame.isMono())
		outcome.findings.push_back(concat("The light is near ", kelvin, " K; there are tables for ",
						  lightCount(shading.tables[1].size())));

	outcome.errors = { 100 * shadingError(before.lensShading, kelvin, grid, places, middle),
			   100 * shadingError(shading, kelvin, grid, places, middle) };
	std::ranges::copy(black, outcome.frame.facts.blackLevels.begin());
	return outcome;
}

} /* namespace libcamera::padwalk */
