/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads the calibration in one of Intel's .aiqb files
 */

#pragma once

#include <string_view>

#include "padwalk/tuning/tuning.h"

namespace libcamera::padwalk {

struct FactoryCalibration {
	/* Of the sensor's array. */
	Size size;
	/* At most black level, white curve, matrices and shading. */
	Tuning tuning;
};

/* Whether it begins as those do. */
bool isAiqb(std::string_view bytes);

/* Fails with EBADMSG and the reason. */
Result<FactoryCalibration> readAiqb(std::string_view bytes);

} /* namespace libcamera::padwalk */
