/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The level of black
 */

#pragma once

#include "module.h"

namespace libcamera::padwalk {

class BlackLevel : public Algorithm
{
public:
	void configure(IPAContext &context) override;
	void prepare(IPAContext &context, const SensorSettings &used, const ControlList &controls,
		     IpaColours &colours) override;
	void process(IPAContext &context, const MeasuredFrame &frame, ControlList &metadata) override;

private:
	bool estimating_ = false;
};

} /* namespace libcamera::padwalk */
