/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The optional tuning file of a sensor
 */

#pragma once

#include <map>
#include <optional>
#include <stdint.h>
#include <string>

#include "libcamera/internal/matrix.h"

#include "padwalk/base/result.h"
#include "padwalk/sensor/ipa_protocol.h"

namespace libcamera::padwalk {

struct Tuning {
	/* An empty path gives the defaults. Errors name the file and the key. */
	static Result<Tuning> load(const std::string &path);

	/* On a scale of 16 bits. */
	std::optional<uint16_t> blackLevel;
	/* The mean linear level that automatic exposure aims at. */
	double exposureTarget = 0.18;
	float gamma = kDefaultGamma;
	/* By colour temperature, in kelvin. */
	std::map<unsigned int, Matrix<float, 3, 3>> colourMatrices;
};

} /* namespace libcamera::padwalk */
