/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libcamera's configuration file, across its versions
 */

#pragma once

#include <string>
#include <vector>

#include <libcamera/base/utils.h>

#if __has_include("libcamera/internal/global_configuration.h")
#include "libcamera/internal/global_configuration.h"
#define PADWALK_HAS_GLOBAL_CONFIGURATION
#endif

namespace libcamera::padwalk::compat {

/* The user's directories of tuning files. Before 0.7.1 the configuration does not look at the variable. */
inline std::vector<std::string> ipaConfigPaths()
{
	std::vector<std::string> paths;

	if (const char *list = utils::secure_getenv("LIBCAMERA_IPA_CONFIG_PATH")) {
		for (const std::string &path : utils::split(list, ":"))
			paths.push_back(path);
		return paths;
	}

#ifdef PADWALK_HAS_GLOBAL_CONFIGURATION
	paths = GlobalConfiguration().listOption({ "ipa", "config_paths" }).value_or(paths);
#endif
	return paths;
}

} /* namespace libcamera::padwalk::compat */
