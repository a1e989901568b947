/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colour correction matrix, and saturation
 */

#pragma once

#include "libipa/interpolator.h"

#include "module.h"

namespace libcamera::padwalk {

using ColourMatrices = ipa::Interpolator<Coefficients<9>>;

/* By temperature: those of the tuning file, or else one that suits most sensors. */
ColourMatrices colourMatrices(const CcmTuning &tuning);

/* Chooses the colour matrix for the light, with the saturation in it. */
class Ccm : public Algorithm
{
public:
	void configure(IPAContext &context, const Tuning &tuning) override;
	void prepare(IPAContext &context, const SensorSettings &used, const ControlList &controls,
		     IpaColours &colours) override;

private:
	ColourMatrices matrices_;
	float saturation_ = 1.0f;
};

} /* namespace libcamera::padwalk */
