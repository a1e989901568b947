/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Raspberry Pi's tuning files
 */

#include <cmath>

#include "padwalk/tuning/tuning_node.h"

namespace libcamera::padwalk {

namespace {

/* A flat list of points, each of \a size numbers. */
std::vector<TuningNode> points(const TuningNode &node, size_t size)
{
	std::vector<TuningNode> numbers = node.list();
	if (numbers.size() >= 2 * size && numbers.size() % size == 0)
		return numbers;

	node.fail("must be a list of two or more points of ", size, " numbers each, not ", node.quoted());
	return {};
}

void readWhiteCurve(const TuningNode &node, Tuning &tuning)
{
	/* Files for modules without an infrared filter switch the curve off. */
	if (node["bayes"].isOff() || !node["ct_curve"])
		return;

	/* The curve is of the module that was calibrated, which had this much more of each colour. */
	const double red = node["sensitivity_r"].number(0.25, 4, 1);
	const double blue = node["sensitivity_b"].number(0.25, 4, 1);
	const std::vector<TuningNode> curve = points(node["ct_curve"], 3);

	for (size_t i = 0; i < curve.size(); i += 3)
		tuning.whites[curve[i].temperature()] = { curve[i + 1].number(0.05, 10) / red,
							  curve[i + 2].number(0.05, 10) / blue };
}

void readToneCurve(const TuningNode &node, Tuning &tuning)
{
	const std::vector<TuningNode> curve = points(node, 2);
	std::map<double, double> &result = tuning.toneCurve;
	result.clear();

	for (size_t i = 0; i < curve.size(); i += 2) {
		const double in = curve[i].number(0, 65536) / UINT16_MAX;
		const double out = curve[i + 1].number(0, 65536) / UINT16_MAX;
		if (i && (in <= result.rbegin()->first || out < result.rbegin()->second))
			curve[i].fail("begins a point that does not rise from the one before");

		result[in] = out;
	}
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

void readCellShading(const TuningNode &node, Tuning &tuning)
{
	const auto table = [](const TuningNode &entry) { return cellShading(entry["table"]); };

	if (const TuningNode red = node["calibrations_Cr"])
		tuning.shading[0] = red.byTemperature(table);
	if (const TuningNode blue = node["calibrations_Cb"])
		tuning.shading[2] = blue.byTemperature(table);

	tuning.vignettingStrength = node["luminance_strength"].number(0, 2, 1);
	if (const TuningNode corners = node["corner_strength"])
		tuning.vignetting = naturalVignetting(corners.number(1, 16), node["asymmetry"].number(0, 16, 1));
	else if (const TuningNode luminance = node["luminance_lut"])
		tuning.vignetting = cellShading(luminance);
}

} /* namespace */

void readRaspberryPiAlgorithm(const std::string &name, const TuningNode &node, Tuning &tuning)
{
	const auto is = [&](const char *known) { return name == known && !node["enabled"].isOff(); };

	if (is("rpi.black_level")) {
		if (const TuningNode level = node[node["black_level_g"] ? "black_level_g" : "black_level"])
			tuning.blackLevel = level.blackLevel();
	}
	if (is("rpi.noise")) {
		tuning.noiseConstant = node["reference_constant"].number(-1000, 10000);
		tuning.noiseSlope = node["reference_slope"].number(0, 100);
	}
	if (is("rpi.awb") || is("rpi.nn.awb"))
		readWhiteCurve(node, tuning);
	if (is("rpi.alsc"))
		readCellShading(node, tuning);
	if (is("rpi.ccm"))
		tuning.colourMatrices = node["ccms"].colourMatrices();
	if (is("rpi.contrast"))
		readToneCurve(node["gamma_curve"], tuning);
}

} /* namespace libcamera::padwalk */
