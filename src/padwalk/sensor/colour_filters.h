/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Bayer orders as libcamera's properties name them
 */

#pragma once

#include "libcamera/internal/bayer_format.h"

#include "padwalk/compat/properties.h"

namespace libcamera::padwalk {

inline int32_t colourFilterArrangement(const BayerFormat &format)
{
	if (!format.isValid())
		return properties::draft::RGB;

	switch (format.order) {
	case BayerFormat::BGGR:
		return properties::draft::BGGR;
	case BayerFormat::GBRG:
		return properties::draft::GBRG;
	case BayerFormat::GRBG:
		return properties::draft::GRBG;
	case BayerFormat::RGGB:
		return properties::draft::RGGB;
	default:
		return properties::draft::MONO;
	}
}

} /* namespace libcamera::padwalk */
