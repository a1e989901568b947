/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The tuning of white balance and colour correction, in each layout
 */

#include <algorithm>
#include <cmath>

#include "padwalk/tuning/tuning_node.h"

namespace libcamera::padwalk {

namespace {

void readWhiteCurve(const TuningNode &node, AwbTuning &tuning)
{
	/* Files for modules without an infrared filter switch the curve off. */
	if (node["bayes"].isOff() || !node["ct_curve"])
		return;

	/* The curve is of the module that was calibrated, which had this much more of each colour. */
	const double red = node["sensitivity_r"].number(0.25, 4, 1);
	const double blue = node["sensitivity_b"].number(0.25, 4, 1);
	const std::vector<TuningNode> curve = node["ct_curve"].points(3);

	for (size_t i = 0; i < curve.size(); i += 3)
		tuning.whites[curve[i].temperature()] = { curve[i + 1].number(0.05, 10) / red,
							  curve[i + 2].number(0.05, 10) / blue };
}

/*
 * People tint the matrices of the simple handler by hand, to offset the cast of its white
 * balance. padwalk's has no such cast, so each row is scaled to add up to one.
 */
void keepGreyGrey(const TuningNode &node, ByTemperature<ColourMatrix> &matrices)
{
	constexpr float kRounding = 0.005f;
	constexpr float kLeastSum = 0.25f;

	for (auto &[temperature, matrix] : matrices) {
		for (size_t row = 0; row < matrix.size(); row += 3) {
			const float sum = matrix[row] + matrix[row + 1] + matrix[row + 2];
			if (std::abs(sum - 1) <= kRounding)
				continue;

			node.leaveOut("the tint of its matrices");
			for (size_t i = row; i < row + 3; i++)
				matrix[i] = sum >= kLeastSum ? std::clamp(matrix[i] / sum, -8.0f, 8.0f) : i % 4 == 0;
		}
	}
}

} /* namespace */

void AwbTuning::read(const TuningNode &file)
{
	if (const TuningNode own = file["whites"]) {
		whites = own.byTemperature([](const TuningNode &entry) {
			entry.checkKeys({ "ct", "white" });
			return entry["white"].white();
		});
	}

	const auto whiteOf = [](const TuningNode &entry) {
		const std::vector<double> gains = entry["gains"].numbers(0.1, 20, 2);
		return std::array{ 1 / gains[0], 1 / gains[1] };
	};
	for (const TuningNode &node : file.algorithms("Awb")) {
		if (const TuningNode gains = node["colourGains"])
			whites = gains.byTemperature(whiteOf);
	}

	for (const char *name : { "rpi.awb", "rpi.nn.awb" }) {
		for (const TuningNode &node : file.algorithms(name))
			readWhiteCurve(node, *this);
	}
}

void CcmTuning::read(const TuningNode &file)
{
	if (const TuningNode own = file["colourMatrices"]) {
		for (const TuningNode &entry : own.list())
			entry.checkKeys({ "ct", "ccm" });
		matrices = own.colourMatrices();
	}

	for (const TuningNode &node : file.algorithms("Ccm")) {
		matrices = node["ccms"].colourMatrices();
		keepGreyGrey(node, matrices);
	}

	for (const TuningNode &node : file.algorithms("rpi.ccm"))
		matrices = node["ccms"].colourMatrices();
}

} /* namespace libcamera::padwalk */
