/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Gamma and contrast
 */

#include "tone.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <libcamera/control_ids.h>

namespace libcamera::padwalk {

int Tone::configure(IPAContext &context, [[maybe_unused]] const Module::Config &config)
{
	gamma_ = context.tuning.gamma;
	return 0;
}

void Tone::queueRequest([[maybe_unused]] IPAContext &context, [[maybe_unused]] uint32_t frame,
			[[maybe_unused]] IPAFrameContext &frameContext, const ControlList &controls)
{
	const std::optional<float> gamma = controls.get(controls::Gamma);
	if (gamma && !std::isnan(*gamma))
		gamma_ = std::clamp(*gamma, kMinGamma, kMaxGamma);

	const std::optional<float> contrast = controls.get(controls::Contrast);
	if (contrast && !std::isnan(*contrast))
		contrast_ = std::clamp(*contrast, 0.0f, 2.0f);
}

void Tone::prepare([[maybe_unused]] IPAContext &context, [[maybe_unused]] uint32_t frame,
		   [[maybe_unused]] IPAFrameContext &frameContext, DebayerParams *params)
{
	params->gamma = 1.0f / gamma_;

	/* The exponent is the slope of the curve at its middle: flat to upright. */
	const double angle = std::min(contrast_, 1.99f) * std::numbers::pi / 4;
	params->contrastExp = static_cast<float>(std::tan(angle));
}

void Tone::process([[maybe_unused]] IPAContext &context, [[maybe_unused]] uint32_t frame,
		   [[maybe_unused]] IPAFrameContext &frameContext,
		   [[maybe_unused]] const SwIspStats *stats, ControlList &metadata)
{
	metadata.set(controls::Gamma, gamma_);
	metadata.set(controls::Contrast, contrast_);
}

} /* namespace libcamera::padwalk */
