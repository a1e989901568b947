/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Where the administrator's and the user's files are
 */

#pragma once

#include <string>
#include <vector>

namespace libcamera::padwalk {

/* $XDG_CONFIG_HOME, or its default. Empty if the process has no home. */
std::string userConfigDirectory();

/* The paths of padwalk's file of that \a name, whether they exist or not: the system's, and then the user's. */
std::vector<std::string> configurationFiles(const std::string &name);

/* A link to the v4l2loopback node that a camera feeds, while it does. Empty without $XDG_RUNTIME_DIR. */
std::string loopbackLink(const std::string &cameraId);

} /* namespace libcamera::padwalk */
