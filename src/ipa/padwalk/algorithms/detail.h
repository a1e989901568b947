/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Noise and sharpness
 */

#pragma once

#include "module.h"

namespace libcamera::padwalk {

/* Tells the ISP how much noise a frame has, and what to do about that and about edges. */
class Detail : public Algorithm
{
public:
	void prepare(IPAContext &context, const SensorSettings &used, const ControlList &controls,
		     IpaColours &colours) override;

private:
	int32_t mode_ = controls::draft::NoiseReductionModeZSL;
	float sharpness_ = 1.0f;
	double strength_ = 0.0;
};

} /* namespace libcamera::padwalk */
