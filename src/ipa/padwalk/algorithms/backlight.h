/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Local tone, for scenes with both bright parts and shadows
 */

#pragma once

#include "module.h"

namespace libcamera::padwalk {

/*
 * Withholds digital gain from the parts of the picture that it would burn out, and lifts the shadows beside them,
 * through the shading grid. No gain falls below one, so what the sensor has clipped stays white.
 */
class Backlight : public Algorithm
{
public:
	void prepare(IPAContext &context, const SensorSettings &used, const ControlList &controls,
		     IpaColours &colours) override;
	void process(IPAContext &context, const MeasuredFrame &frame) override;

private:
	/* In stops, at the points of the grid. */
	IspParams::ShadingGrid changes_ = {};
};

} /* namespace libcamera::padwalk */
