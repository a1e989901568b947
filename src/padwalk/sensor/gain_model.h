/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The relation between a sensor's gain and its register code
 */

#pragma once

#include <memory>
#include <stdint.h>

#include "padwalk/sensor/control_range.h"

namespace libcamera {

namespace ipa {
class CameraSensorHelper;
} /* namespace ipa */

namespace padwalk {

/* Relates a sensor's gain to its register code. */
class GainModel
{
public:
	/* \a known may be null, and is ignored if it does not fit the range. */
	GainModel(const ControlRange &codes, std::shared_ptr<const ipa::CameraSensorHelper> known);

	bool isKnown() const { return known_ != nullptr; }

	double min() const { return gain(codes_.min); }
	double max() const { return gain(codes_.max); }

	double gain(int32_t code) const;
	int32_t code(double gain) const;

private:
	double approximateCode(double gain) const;

	ControlRange codes_;
	std::shared_ptr<const ipa::CameraSensorHelper> known_;
};

} /* namespace padwalk */

} /* namespace libcamera */
