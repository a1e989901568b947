/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How bright the scene is
 */

#pragma once

#include "module.h"

namespace libcamera::padwalk {

/* Estimates the light on a scene of the usual reflectance. It needs the sensor's exposure time. */
class Lux : public Algorithm
{
public:
	void configure(IPAContext &, const Tuning &tuning) override { scale_ = tuning.lux.scale; }
	void process(IPAContext &context, const MeasuredFrame &frame) override;
	void report(const IPAContext &context, ControlList &metadata) const override;

private:
	double scale_ = 0.0;
};

} /* namespace libcamera::padwalk */
