/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Where the administrator's and the user's files are
 */

#include "padwalk/base/user_files.h"

#include <functional>

#include <libcamera/base/utils.h>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

namespace {

std::string directoryIn(const char *variable)
{
	const char *value = utils::secure_getenv(variable);
	return value ? value : "";
}

} /* namespace */

std::string userConfigDirectory()
{
	if (std::string config = directoryIn("XDG_CONFIG_HOME"); !config.empty())
		return config;

	const std::string home = directoryIn("HOME");
	return home.empty() ? home : home + "/.config";
}

std::vector<std::string> configurationFiles(const std::string &name)
{
	std::vector<std::string> paths = { "/etc/padwalk/" + name };
	if (const std::string user = userConfigDirectory(); !user.empty())
		paths.push_back(user + "/padwalk/" + name);
	return paths;
}

std::string loopbackLink(const std::string &cameraId)
{
	const std::string runtime = directoryIn("XDG_RUNTIME_DIR");
	const uint64_t hash = std::hash<std::string>()(cameraId);
	return runtime.empty() ? runtime : concat(runtime, "/padwalk-webcam-", utils::hex(hash));
}

} /* namespace libcamera::padwalk */
