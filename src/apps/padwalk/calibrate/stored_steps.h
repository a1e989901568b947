/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The steps of a calibration, on frames from files
 */

#pragma once

#include "apps/padwalk/subject.h"

#include "calibration.h"

namespace libcamera::padwalk {

struct NamedFrame {
	std::string path;
	RawFile file;
};

/*
 * All \a frames are dark ones, or each is of one light, with the \a kelvins of those that are known.
 * They were taken by the \a camera in its usual orientation, if it is not null.
 */
Status calibrateFromFiles(CalibrationStep step, std::vector<NamedFrame> frames,
			  const std::vector<unsigned int> &kelvins, const Capabilities *camera,
			  Calibration &calibration);

} /* namespace libcamera::padwalk */
