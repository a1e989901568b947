/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Writes the user's file of saved settings
 */

#pragma once

#include <functional>
#include <string>

#include "padwalk/settings/settings_file.h"

namespace libcamera::padwalk {

/*
 * Lets \a change edit one camera's entries, and replaces the file whole or not at all.
 * A file that cannot be read stays as it is. Two writers take turns.
 */
Status changeSettings(const std::string &path, const std::string &cameraId,
		      const std::function<void(SettingTexts &)> &change);

} /* namespace libcamera::padwalk */
