/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads the files of saved settings
 */

#pragma once

#include <map>
#include <string>
#include <vector>

#include "padwalk/settings/camera_settings.h"

namespace libcamera::padwalk {

inline constexpr const char *kSettingsVersion = "1";
inline constexpr size_t kLargestSettingsFile = 256 << 10;

struct SettingText {
	std::string text;
	unsigned int line = 0;
};

/* By key. Those that this libcamera does not know are kept, as another version may. */
using SettingTexts = std::map<std::string, SettingText>;
/* By camera id. */
using SettingsFile = std::map<std::string, SettingTexts>;

/* The system's, and then the user's. */
std::vector<std::string> settingsPaths();

/* Empty if there is no such file. */
Result<SettingsFile> readSettingsFile(const std::string &path);

/* Later files override earlier ones, key by key. A bad file or value is left out, and described in \a problems. */
CameraSettings loadSettings(const std::vector<std::string> &paths, const std::string &cameraId,
			    std::vector<std::string> *problems = nullptr);

} /* namespace libcamera::padwalk */
