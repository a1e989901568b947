/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The tone curve, gamma, contrast and brightness
 */

#pragma once

#include "libipa/pwl.h"

#include "module.h"

namespace libcamera::padwalk {

/* Makes the tone curve from the tuning, the gamma, the contrast and the brightness. */
class Tone : public Algorithm
{
public:
	void configure(IPAContext &context, const Tuning &tuning) override;
	void prepare(IPAContext &context, const SensorSettings &used, const ControlList &controls,
		     IpaColours &colours) override;

private:
	double tuned(double level) const;

	/* Empty without a curve in the tuning file. */
	ipa::Pwl curve_;
	std::optional<float> tunedGamma_;

	float gamma_ = kDefaultGamma;
	float contrast_ = 1.0f;
	float brightness_ = 0.0f;
};

} /* namespace libcamera::padwalk */
