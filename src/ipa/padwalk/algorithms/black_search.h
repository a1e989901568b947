/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Signs of the level of black
 */

#pragma once

#include "zones.h"

namespace libcamera::padwalk {

/* A code of ten bits, as a share of the full scale. */
inline constexpr double kCode = 1.0 / 1024;

struct BlackEstimate {
	Rgb levels;
	/* By how much they may be off. */
	double error;
};

/* A frame that was cut short ends in zeroes, which are no measurement. */
bool isCutShort(const ZoneMeans &zones);

/* The least of each colour. Nothing is darker than black, but for noise. Unset without any zone. */
std::optional<Rgb> darkestLevels(const ZoneMeans &zones);

/*
 * From the darkest area. Light is green to a sensor and black is not, so the green of that area
 * tells how far above black it is. Unset if the sensor sees no colour, or the area is not dark.
 */
std::optional<BlackEstimate> blackOfDarkArea(const ZoneMeans &zones, double noise);

/*
 * From one scene at two exposures, or in two amounts of light: all levels
 * move towards black or away from it. Unset unless the frames are just that.
 */
std::optional<BlackEstimate> blackOfChange(const ZoneMeans &before, const ZoneMeans &after);

} /* namespace libcamera::padwalk */
