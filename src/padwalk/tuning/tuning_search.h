/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds a sensor's tuning file
 */

#pragma once

#include <string>
#include <vector>

namespace libcamera::padwalk {

struct TuningFile {
	/* Empty if there is none. */
	std::string path;
	/* The user named it, so its faults are errors. */
	bool named = false;
};

/* Where libcamera keeps tuning files, the user's places first. */
std::vector<std::string> tuningDirectories();

/*
 * The file that the user has \a saved for a camera, unless the environment names another.
 * If it cannot be used, \a problem says why, and the search goes on.
 */
TuningFile chooseTuningFile(const std::string &saved, const std::string &model, bool mono, std::string *problem);

TuningFile findTuningFile(const std::string &model, bool mono,
			  const std::vector<std::string> &directories = tuningDirectories());

} /* namespace libcamera::padwalk */
