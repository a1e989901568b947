/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colour correction matrix, and saturation
 */

#include "ccm.h"

#include <algorithm>
#include <cmath>

#include <libcamera/control_ids.h>

namespace libcamera::padwalk {

namespace {

/* Moves each colour towards or away from the grey of the same luminance. */
Matrix<float, 3, 3> saturationMatrix(float saturation)
{
	constexpr float kLuminance[3] = { 0.2126f, 0.7152f, 0.0722f };
	Matrix<float, 3, 3> matrix;

	for (unsigned int row = 0; row < 3; row++) {
		for (unsigned int column = 0; column < 3; column++)
			matrix[row][column] = (1.0f - saturation) * kLuminance[column];

		matrix[row][row] += saturation;
	}

	return matrix;
}

} /* namespace */

int Ccm::configure(IPAContext &context, [[maybe_unused]] const Module::Config &config)
{
	matrices_.setData(std::map(context.tuning.colourMatrices));
	return 0;
}

void Ccm::queueRequest([[maybe_unused]] IPAContext &context, [[maybe_unused]] uint32_t frame,
		       [[maybe_unused]] IPAFrameContext &frameContext, const ControlList &controls)
{
	const std::optional<float> saturation = controls.get(controls::Saturation);
	if (saturation && !std::isnan(*saturation))
		saturation_ = std::clamp(*saturation, 0.0f, 2.0f);
}

void Ccm::prepare(IPAContext &context, [[maybe_unused]] uint32_t frame,
		  [[maybe_unused]] IPAFrameContext &frameContext, DebayerParams *params)
{
	params->combinedMatrix = saturationMatrix(saturation_) *
				 matrices_.getInterpolated(context.colourTemperature);
}

void Ccm::process([[maybe_unused]] IPAContext &context, [[maybe_unused]] uint32_t frame,
		  IPAFrameContext &frameContext, [[maybe_unused]] const SwIspStats *stats,
		  ControlList &metadata)
{
	metadata.set(controls::ColourCorrectionMatrix, frameContext.params.combinedMatrix.data());
	metadata.set(controls::Saturation, saturation_);
}

} /* namespace libcamera::padwalk */
