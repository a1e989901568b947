/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The tuning file that the handler would give a camera
 */

#pragma once

#include "padwalk/explore/capabilities.h"
#include "padwalk/tuning/tuning.h"
#include "padwalk/tuning/tuning_search.h"

namespace libcamera::padwalk {

struct CameraTuning {
	static CameraTuning of(const Capabilities &camera);

	TuningFile file;
	Result<Tuning> contents;
	/* Why the saved file was passed over, if it was. */
	std::string problem;
};

} /* namespace libcamera::padwalk */
