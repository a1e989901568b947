/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Leads the user through the steps of a calibration
 */

#pragma once

#include "calibration.h"
#include "camera_bench.h"

namespace libcamera::padwalk {

struct Guide {
	/* Under as many lights as the user has. If it asks, a capture that is refused may be tried again, or skipped.
	 */
	Status run(CalibrationStep step);

	CameraBench &bench;
	Calibration &calibration;
	bool asks;
	/* Of the chart's lights in turn, as far as they are given. */
	std::vector<unsigned int> kelvins;

private:
	Result<Outcome> attempt(CalibrationStep step);
	Result<bool> offerRetry(const Error &refused);
};

/* Fails with EDOM. */
Result<unsigned int> parseKelvin(const std::string &text);

} /* namespace libcamera::padwalk */
