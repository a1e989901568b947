/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Gains over the pixel array that undo lens shading
 */

#include "padwalk/tuning/shading_table.h"

#include <algorithm>
#include <cmath>

namespace libcamera::padwalk {

namespace {

std::vector<double> cellCentres(unsigned int count)
{
	std::vector<double> centres;
	for (unsigned int i = 0; i < count; i++)
		centres.push_back((i + 0.5) / count);

	return centres;
}

ShadingTable sampled(const std::vector<double> &columns, const std::vector<double> &rows,
		     const std::function<double(double, double)> &gain)
{
	std::vector<double> gains;
	for (double y : rows) {
		for (double x : columns)
			gains.push_back(gain(x, y));
	}

	return { columns, rows, std::move(gains) };
}

/* The first of the two positions to go by, and the share of the second. */
std::pair<size_t, double> locate(const std::vector<double> &positions, double at)
{
	const size_t i = std::upper_bound(positions.begin() + 1, positions.end() - 1, at) - positions.begin() - 1;
	return { i, (at - positions[i]) / (positions[i + 1] - positions[i]) };
}

} /* namespace */

ShadingTable::ShadingTable(std::vector<double> columns, std::vector<double> rows, std::vector<double> gains)
	: columns_(std::move(columns)), rows_(std::move(rows)), gains_(std::move(gains)),
	  least_(std::ranges::min(gains_))
{
}

void ShadingTable::normalise()
{
	for (double &gain : gains_)
		gain /= least_;
	least_ = 1.0;
}

void ShadingTable::divideBy(const ShadingTable &other)
{
	for (size_t i = 0; i < gains_.size(); i++)
		gains_[i] /= other.at(columns_[i % columns_.size()], rows_[i / columns_.size()]);
	least_ = std::ranges::min(gains_);
}

ShadingTable ShadingTable::ofCells(unsigned int columns, unsigned int rows, std::vector<double> gains)
{
	return { cellCentres(columns), cellCentres(rows), std::move(gains) };
}

std::vector<double> ShadingTable::evenPoints(unsigned int count)
{
	std::vector<double> points;
	for (unsigned int i = 0; i < count; i++)
		points.push_back(i / (count - 1.0));

	return points;
}

ShadingTable ShadingTable::ofPoints(unsigned int columns, unsigned int rows, std::vector<double> gains)
{
	return { evenPoints(columns), evenPoints(rows), std::move(gains) };
}

ShadingTable ShadingTable::atPoints(unsigned int columns, unsigned int rows,
				    const std::function<double(double, double)> &gain)
{
	return sampled(evenPoints(columns), evenPoints(rows), gain);
}

ShadingTable ShadingTable::of(const std::function<double(double, double)> &gain)
{
	constexpr unsigned int kCells = 33;
	return sampled(cellCentres(kCells), cellCentres(kCells), gain);
}

double ShadingTable::at(double x, double y) const
{
	const auto [column, right] = locate(columns_, x);
	const auto [row, down] = locate(rows_, y);
	const double *upper = &gains_[row * columns_.size() + column];
	const double *lower = upper + columns_.size();

	return std::max(std::lerp(std::lerp(upper[0], upper[1], right), std::lerp(lower[0], lower[1], right), down),
			least_);
}

} /* namespace libcamera::padwalk */
