/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A camera's saved settings, as they are now
 */

#pragma once

#include <memory>
#include <string>
#include <vector>

#include "padwalk/base/regular_file.h"
#include "padwalk/settings/camera_settings.h"

namespace libcamera::padwalk {

/* Reads the files of saved settings again whenever one of them has changed. */
class SettingsWatcher
{
public:
	SettingsWatcher(std::vector<std::string> paths, std::string cameraId)
		: paths_(std::move(paths)), cameraId_(std::move(cameraId))
	{
	}

	/* The same object until a file changes. It costs a stat() of each. */
	const std::shared_ptr<const CameraSettings> &current();

private:
	const std::vector<std::string> paths_;
	const std::string cameraId_;

	FileStamps stamps_;
	std::shared_ptr<const CameraSettings> settings_;
};

} /* namespace libcamera::padwalk */
