/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How much colour noise the ISP takes out
 */

#pragma once

#include "module.h"

namespace libcamera::padwalk {

class Denoise : public Algorithm
{
public:
	void prepare(IPAContext &context, const SensorSettings &used, const ControlList &controls,
		     IpaColours &colours) override;
};

} /* namespace libcamera::padwalk */
