/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How much colour noise the ISP takes out
 */

#pragma once

#include "module.h"

namespace libcamera::padwalk {

/* Sets the filter for colour noise by the gain. */
class Denoise : public Algorithm
{
public:
	void prepare(IPAContext &context, const SensorSettings &used, const ControlList &controls,
		     IpaColours &colours) override;

private:
	double strength_ = 0.0;
};

} /* namespace libcamera::padwalk */
