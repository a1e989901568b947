/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colour correction matrix, and saturation
 */

#include "ccm.h"

namespace libcamera::padwalk {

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

ColourMatrix colourMatrixAt(const Tuning &tuning, unsigned int temperature)
{
	return tuning.colourMatrices.empty() ? kGenericMatrix : interpolate(tuning.colourMatrices, temperature);
}

void Ccm::prepare(IPAContext &context, [[maybe_unused]] const SensorSettings &used, const ControlList &controls,
		  IpaColours &colours)
{
	takeControl(controls, controls::Saturation, 0.0f, 2.0f, saturation_);
	colours.params.colourMatrix =
		withSaturation(colourMatrixAt(context.tuning, context.colourTemperature), saturation_);

	colours.metadata.set(controls::ColourCorrectionMatrix, colours.params.colourMatrix);
	colours.metadata.set(controls::Saturation, saturation_);
}

} /* namespace libcamera::padwalk */
