/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Gains over the pixel array that undo lens shading
 */

#pragma once

#include <functional>
#include <vector>

namespace libcamera::padwalk {

/* The gains that undo a lens's shading. Positions go from 0 to 1 over the active area, without flips. */
class ShadingTable
{
public:
	/* At least two rising positions each way. The \a gains are by rows. */
	ShadingTable(std::vector<double> columns, std::vector<double> rows, std::vector<double> gains);

	/* With a gain in the middle of each of so many equal cells. */
	static ShadingTable ofCells(unsigned int columns, unsigned int rows, std::vector<double> gains);
	/* From 0 to 1. */
	static std::vector<double> evenPoints(unsigned int count);
	/* With a gain at each of those. */
	static ShadingTable ofPoints(unsigned int columns, unsigned int rows, std::vector<double> gains);
	static ShadingTable atPoints(unsigned int columns, unsigned int rows,
				     const std::function<double(double x, double y)> &gain);
	static ShadingTable of(const std::function<double(double x, double y)> &gain);

	/* Goes on in a straight line beyond the outermost positions, but not below the least gain. */
	double at(double x, double y) const;

	/* Scales it so that its least gain is one. */
	void normalise();
	void divideBy(const ShadingTable &other);

private:
	std::vector<double> columns_;
	std::vector<double> rows_;
	std::vector<double> gains_;
	double least_;
};

} /* namespace libcamera::padwalk */
