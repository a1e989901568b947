/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A camera's saved settings, as they are now
 */

#include "settings_watcher.h"

#include "padwalk/base/log.h"
#include "padwalk/settings/settings_file.h"

namespace libcamera::padwalk {

const std::shared_ptr<const CameraSettings> &SettingsWatcher::current()
{
	FileStamps stamps = stampsOf(paths_);
	if (settings_ && stamps == stamps_)
		return settings_;

	std::vector<std::string> problems;
	stamps_ = std::move(stamps);
	settings_ = std::make_shared<const CameraSettings>(loadSettings(paths_, cameraId_, &problems));

	for (const std::string &problem : problems)
		LOG(Padwalk, Warning) << "Saved settings are left out: " << problem;
	return settings_;
}

} /* namespace libcamera::padwalk */
