/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The tuning of white balance and colour correction, in each layout
 */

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

} /* namespace */

void AwbTuning::read(const TuningNode &file)
{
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

	for (const char *name : { "Ccm", "rpi.ccm" }) {
		for (const TuningNode &node : file.algorithms(name))
			matrices = node["ccms"].colourMatrices();
	}
}

} /* namespace libcamera::padwalk */
