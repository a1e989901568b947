/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The level of black
 */

#pragma once

#include "module.h"

namespace libcamera::padwalk {

/* Knows the sensor's black, or estimates it from the darkest pixels. */
class BlackLevel : public Algorithm
{
public:
	void configure(IPAContext &context, const Tuning &tuning) override;
	void prepare(IPAContext &context, const SensorSettings &used, const ControlList &controls,
		     IpaColours &colours) override;
	void process(IPAContext &context, const MeasuredFrame &frame) override;
	void save(const IPAContext &context, IpaState &state) const override;
	void restore(IPAContext &context, const IpaState &state) override;

private:
	bool estimating_ = false;
};

} /* namespace libcamera::padwalk */
