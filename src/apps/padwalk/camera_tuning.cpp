/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The tuning file that the handler would give a camera
 */

#include "camera_tuning.h"

#include "padwalk/explore/raw_sensor.h"
#include "padwalk/settings/settings_file.h"

namespace libcamera::padwalk {

CameraTuning CameraTuning::of(const Capabilities &camera)
{
	std::string problem;
	const std::string saved = loadSettings(settingsPaths(), camera.id).tuningFile;
	const TuningFile file = chooseTuningFile(saved, camera.model, isMonoSensor(camera), &problem);
	return { file, Tuning::load(file.path), problem };
}

} /* namespace libcamera::padwalk */
