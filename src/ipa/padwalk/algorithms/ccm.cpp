/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colour correction matrix, and saturation
 */

#include "ccm.h"

namespace libcamera::padwalk {

LOG_DEFINE_CATEGORY(PadwalkCcm)

namespace {

/* The filters of every sensor overlap. This undoes less of that than calibrations do. */
constexpr ColourMatrix kGenericMatrix = { 1.55f, -0.40f, -0.15f, -0.30f, 1.60f, -0.30f, -0.05f, -0.45f, 1.50f };

/* Moves each colour towards or away from the grey of the same luminance. */
ColourMatrix withSaturation(ColourMatrix matrix, float saturation)
{
	for (unsigned int column = 0; column < 3; column++) {
		const float grey =
			0.2126f * matrix[column] + 0.7152f * matrix[3 + column] + 0.0722f * matrix[6 + column];

		for (unsigned int i = column; i < matrix.size(); i += 3)
			matrix[i] = std::lerp(grey, matrix[i], saturation);
	}

	return matrix;
}

} /* namespace */

ColourMatrices colourMatrices(const CcmTuning &tuning)
{
	ByTemperature<Coefficients<9>> matrices;
	for (const auto &[temperature, matrix] : tuning.matrices)
		matrices[temperature] = { matrix };
	if (matrices.empty())
		matrices[0] = { kGenericMatrix };
	return matrices;
}

void Ccm::configure([[maybe_unused]] IPAContext &context, const Tuning &tuning)
{
	matrices_ = colourMatrices(tuning.ccm);
	LOG(PadwalkCcm, Debug) << "Using "
			       << (tuning.ccm.matrices.empty() ? "the generic matrix" : "the tuned matrices");
}

void Ccm::prepare(IPAContext &context, [[maybe_unused]] const SensorSettings &used, const ControlList &controls,
		  IpaColours &colours)
{
	takeControl(controls, controls::Saturation, 0.0f, 2.0f, saturation_);
	colours.params.colourMatrix = withSaturation(matrices_.getInterpolated(context.colourTemperature), saturation_);

	colours.metadata.set(controls::ColourCorrectionMatrix, colours.params.colourMatrix);
	colours.metadata.set(controls::Saturation, saturation_);
}

} /* namespace libcamera::padwalk */
