/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The pixels that are known to be hot
 */

#pragma once

#include <vector>

#include "module.h"

namespace libcamera::padwalk {

/* Finds the tuning file's hot pixels in the frames of a mode. */
class HotPixels : public Algorithm
{
public:
	void configure(IPAContext &context, const Tuning &tuning) override;
	void prepare(IPAContext &context, const SensorSettings &used, const ControlList &controls,
		     IpaColours &colours) override;

private:
	std::vector<IspParams::Place> places_;
};

} /* namespace libcamera::padwalk */
