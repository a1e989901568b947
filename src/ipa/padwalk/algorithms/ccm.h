/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colour correction matrix, and saturation
 */

#pragma once

#include "module.h"

namespace libcamera::padwalk {

/* That of the tuning file, or else one that suits most sensors. */
ColourMatrix colourMatrixAt(const Tuning &tuning, unsigned int temperature);

class Ccm : public Algorithm
{
public:
	void prepare(IPAContext &context, const SensorSettings &used, const ControlList &controls,
		     IpaColours &colours) override;

private:
	float saturation_ = 1.0f;
};

} /* namespace libcamera::padwalk */
