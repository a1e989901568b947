/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Starts the webcam at each login, and tells what root must do for that
 */

#pragma once

#include <string>
#include <vector>

#include "padwalk/base/result.h"

#include "../command.h"

namespace libcamera::padwalk {

/* The full name of the device, if programs and the module can take that \a name. */
Result<std::string> webcamLabel(const std::string &name);

/* \a words are those that follow 'padwalk webcam serve'. */
Exit enableWebcam(const std::vector<std::string> &words, const std::string &label);
Exit disableWebcam();
Exit showWebcamStatus();

} /* namespace libcamera::padwalk */
