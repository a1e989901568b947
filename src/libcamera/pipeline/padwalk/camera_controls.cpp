/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The controls that a camera lists before it is configured
 */

#include "camera_controls.h"

#include <algorithm>
#include <utility>

#include <libcamera/control_ids.h>

#include "padwalk/explore/raw_sensor.h"
#include "padwalk/plan/picture_control.h"

#include "configured_streams.h"
#include "duration_limits.h"
#include "ipa_client.h"

namespace libcamera::padwalk {

ControlInfoMap::Map cameraControls(const Planner &planner)
{
	const Capabilities &caps = planner.capabilities();
	ControlInfoMap::Map map = SourceControls::info(caps);
	addCompulsoryControls(map);

	const auto isRunByIpa = [](PictureControl control) {
		return control == PictureControl::RawIsp || control == PictureControl::Measured;
	};

	bool hasIpa = false;
	bool hasRawIsp = false;
	for (unsigned int i = 0; i < caps.captureFormats.size() && !hasRawIsp; i++) {
		const PictureControl control = pictureControl(planner.processors(), caps, i, true);
		hasIpa |= isRunByIpa(control);
		hasRawIsp = control == PictureControl::RawIsp;
	}

	if (hasIpa) {
		const bool processed = isRunByIpa(defaultPictureControl(planner));
		const bool mono = isMonoSensor(caps);

		ControlInfoMap::Map ipa = IpaClient::info(caps, mono, hasRawIsp, processed);
		if (processed)
			std::swap(map, ipa);
		map.merge(ipa);

		/* A sensor's own contrast may have less of a range. */
		if (!mono)
			map[&controls::Contrast] = toneControls().at(&controls::Contrast);
	}

	widenDurationLimits(map, 0, kLongestDuration);
	map[&controls::ScalerCrop] = ScalerCrop::info(Rectangle(caps.activeArea.size()));
	return map;
}

void addCompulsoryControls(ControlInfoMap::Map &map)
{
	const bool hasScalar = std::ranges::any_of(map, [](const auto &entry) {
		const ControlType type = entry.first->type();
		return !entry.first->isArray() &&
		       (type == ControlTypeBool || type == ControlTypeInteger32 || type == ControlTypeFloat);
	});

	const ControlValue off[] = { int32_t{ controls::draft::TestPatternModeOff } };
	if (!hasScalar)
		map[&controls::draft::TestPatternMode] = ControlInfo(off, off[0]);

	const ControlValue noFaces[] = { int32_t{ controls::draft::FaceDetectModeOff } };
	map[&controls::draft::FaceDetectMode] = ControlInfo(noFaces, noFaces[0]);
}

} /* namespace libcamera::padwalk */
