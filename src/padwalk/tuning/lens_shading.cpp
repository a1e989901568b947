/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The tuning of lens shading, in each layout
 */

#include <algorithm>
#include <cmath>
#include <numeric>

#include "padwalk/tuning/tuning_node.h"

namespace libcamera::padwalk {

namespace {

/* The rkisp1 has so many sectors from an edge to the middle, and their mirror images beyond. */
constexpr size_t kSectors = 8;
/* Its gains are applied as they are, also those below one. */
constexpr double kSectorUnity = 1024;

/* The software ISP has a grid of so many points each way. */
constexpr unsigned int kSoftPoints = 17;
constexpr double kSoftUnity = 64;

std::vector<double> sectorEdges(const TuningNode &node)
{
	const std::vector<double> sizes = node.numbers(0.001, 0.5, kSectors);
	const double half = std::accumulate(sizes.begin(), sizes.end(), 0.0);
	if (std::abs(half - 0.5) > 0.025)
		node.fail("must add up to 0.5, not ", half);

	std::vector<double> edges = { 0.0 };
	for (size_t i = 0; i < 2 * kSectors; i++)
		edges.push_back(edges.back() + sizes[std::min(i, 2 * kSectors - 1 - i)] / (2 * half));
	return edges;
}

/* Even powers of the distance from a centre, which is one in the farthest corner. */
ShadingTable polynomialShading(const TuningNode &node)
{
	/* The file does not tell the shape of the array; nearly all are near this one. */
	constexpr double kAspect = 4.0 / 3;

	const double centreX = node["cx"].number(0, 1);
	const double centreY = node["cy"].number(0, 1);
	const double farthest = std::hypot(kAspect * std::max(centreX, 1 - centreX), std::max(centreY, 1 - centreY));

	std::vector<double> coefficients;
	for (const char *key : { "k4", "k3", "k2", "k1", "k0" })
		coefficients.push_back(node[key].number(-1000, 1000));

	return ShadingTable::of([&](double x, double y) {
		const double square = std::pow(std::hypot(kAspect * (x - centreX), y - centreY) / farthest, 2);
		double sum = 0.0;
		for (double coefficient : coefficients)
			sum = (sum + coefficient) * square;

		return std::clamp(1.0 + sum, 0.25, 16.0);
	});
}

/* As libipa reads them. A table has the ISP's own codes, at the \a columns and \a rows. */
void readSets(const TuningNode &node, const char *green, double unity, const std::vector<double> &columns,
	      const std::vector<double> &rows, LensShadingTuning &tuning)
{
	const bool polynomial = node["type"] && node["type"].word({ "polynomial", "table" }) == "polynomial";
	const char *const keys[] = { "r", green, "b" };

	for (size_t colour = 0; colour < tuning.tables.size(); colour++) {
		tuning.tables[colour] = node["sets"].byTemperature([&](const TuningNode &set) {
			const TuningNode table = set[keys[colour]];
			if (polynomial)
				return polynomialShading(table);

			std::vector<double> gains = table.numbers(unity / 4, 64 * unity, columns.size() * rows.size());
			for (double &gain : gains)
				gain /= unity;
			return ShadingTable(columns, rows, std::move(gains));
		});
	}
}

void readSectorShading(const TuningNode &node, LensShadingTuning &tuning)
{
	const std::vector<double> columns = sectorEdges(node["x-size"]);
	const std::vector<double> rows = sectorEdges(node["y-size"]);

	/* The ISP has one table for both greens. */
	readSets(node, "gr", kSectorUnity, columns, rows, tuning);
}

void readSoftShading(const TuningNode &node, LensShadingTuning &tuning)
{
	/* The Mali-C55's has the same name, and other tables. */
	if (node["meshScale"])
		return;

	const std::vector<double> points = ShadingTable::evenPoints(kSoftPoints);
	readSets(node, "g", kSoftUnity, points, points, tuning);
}

/* Of the VC4's ISP, or of the PiSP. */
ShadingTable cellShading(const TuningNode &node)
{
	const bool fine = node.list().size() > 2 * 16 * 12;
	const unsigned int columns = fine ? 32 : 16;
	const unsigned int rows = fine ? 32 : 12;

	return ShadingTable::ofCells(columns, rows, node.numbers(0.1, 32, columns * rows));
}

/* The cosine to the fourth, with distances counted in the VC4's cells. */
ShadingTable naturalVignetting(double cornerStrength, double asymmetry)
{
	return ShadingTable::of([=](double x, double y) {
		const double square = std::pow(std::hypot(16 * (x - 0.5) * asymmetry, 12 * (y - 0.5)), 2) /
				      (48 * (1 + asymmetry * asymmetry));
		return std::pow(1 + (std::sqrt(cornerStrength) - 1) * square, 2);
	});
}

void readCellShading(const TuningNode &node, LensShadingTuning &tuning)
{
	const auto table = [](const TuningNode &entry) { return cellShading(entry["table"]); };

	if (const TuningNode red = node["calibrations_Cr"])
		tuning.tables[0] = red.byTemperature(table);
	if (const TuningNode blue = node["calibrations_Cb"])
		tuning.tables[2] = blue.byTemperature(table);

	tuning.vignettingStrength = node["luminance_strength"].number(0, 2, 1);
	if (const TuningNode corners = node["corner_strength"])
		tuning.vignetting = naturalVignetting(corners.number(1, 16), node["asymmetry"].number(0, 16, 1));
	else if (const TuningNode luminance = node["luminance_lut"])
		tuning.vignetting = cellShading(luminance);

	/* Raspberry Pi measures its white curve and matrices through tables that are each scaled so. */
	if (tuning.vignetting)
		tuning.vignetting->normalise();
	for (size_t colour : { 0, 2 }) {
		for (auto &[temperature, shading] : tuning.tables[colour])
			shading.normalise();
	}
}

/* A list of rows. */
ShadingTable gridShading(const TuningNode &node)
{
	constexpr size_t kMostPoints = 65;

	const std::vector<TuningNode> rows = node.list();
	const size_t columns = rows.empty() ? 0 : rows[0].list().size();
	if (std::min(rows.size(), columns) < 2 || std::max(rows.size(), columns) > kMostPoints) {
		node.fail("must be 2 to ", kMostPoints, " rows of 2 to ", kMostPoints, " gains each");
		return ShadingTable::ofPoints(2, 2, { 1, 1, 1, 1 });
	}

	std::vector<double> gains;
	for (const TuningNode &row : rows)
		std::ranges::copy(row.numbers(0.1, 32, columns), std::back_inserter(gains));
	return ShadingTable::ofPoints(columns, rows.size(), std::move(gains));
}

void readOwnShading(const TuningNode &node, double strength, LensShadingTuning &tuning)
{
	const char *const keys[] = { "red", "green", "blue" };

	for (const TuningNode &entry : node.list()) {
		entry.checkKeys({ "ct", "white", "red", "green", "blue" });
		if (entry["white"])
			tuning.whites[entry["ct"].temperature()] = entry["white"].white();
	}

	/* A mono sensor has green alone. */
	for (size_t colour = 0; colour < tuning.tables.size(); colour++)
		tuning.tables[colour] = node.byTemperature([&](const TuningNode &entry) {
			return gridShading(entry[entry["red"] || entry["blue"] ? keys[colour] : "green"]);
		});

	tuning.vignettingStrength = strength;
	if (strength == 1.0 || tuning.tables[1].empty())
		return;

	tuning.vignetting = tuning.tables[1].begin()->second;
	for (ByTemperature<ShadingTable> &tables : tuning.tables) {
		for (auto &[temperature, table] : tables)
			table.divideBy(*tuning.vignetting);
	}
}

} /* namespace */

void LensShadingTuning::read(const TuningNode &file)
{
	if (const TuningNode own = file["shading"])
		readOwnShading(own, file["vignettingStrength"].number(0, 2, 1), *this);
	for (const TuningNode &node : file.algorithms("Lsc"))
		readSoftShading(node, *this);
	for (const TuningNode &node : file.algorithms("LensShadingCorrection"))
		readSectorShading(node, *this);
	for (const TuningNode &node : file.algorithms("rpi.alsc"))
		readCellShading(node, *this);
}

} /* namespace libcamera::padwalk */
