/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The properties of a camera
 */

#include "properties.h"

#include <set>
#include <sys/stat.h>

#include <linux/media.h>

#include "libcamera/internal/bayer_format.h"
#include "libcamera/internal/camera_sensor_properties.h"

#include "padwalk/base/code_formats.h"
#include "padwalk/base/user_files.h"
#include "padwalk/compat/properties.h"
#include "padwalk/explore/orientation.h"
#include "padwalk/sensor/colour_filters.h"

namespace libcamera::padwalk {

namespace {

int32_t location(const DeviceControls &controls)
{
	const auto orientation = controls.find(V4L2_CID_CAMERA_ORIENTATION);

	switch (orientation == controls.end() ? V4L2_CAMERA_ORIENTATION_EXTERNAL : orientation->second.value) {
	case V4L2_CAMERA_ORIENTATION_FRONT:
		return properties::CameraLocationFront;
	case V4L2_CAMERA_ORIENTATION_BACK:
		return properties::CameraLocationBack;
	default:
		return properties::CameraLocationExternal;
	}
}

/* That of the pixel array, which no flip changes. */
std::optional<int32_t> colourFilters(const Capabilities &caps)
{
	for (const Mode &mode : caps.modes) {
		if (busCodeKind(mode.format.code) != FormatKind::Bayer)
			continue;

		const BayerFormat bayer =
			BayerFormat::fromMbusCode(flipCode(mode.format.code, caps.bayerFlips(Transform::Identity)));
		if (bayer.isValid())
			return caps.monochrome ? properties::draft::MONO : colourFilterArrangement(bayer);
	}

	return std::nullopt;
}

} /* namespace */

std::vector<int64_t> videoDevices(const Topology &topology)
{
	std::set<int64_t> numbers;

	for (const Entity &entity : topology.entities) {
		struct stat status;
		if (entity.function == MEDIA_ENT_F_IO_V4L && !stat(entity.deviceNode.c_str(), &status))
			numbers.insert(status.st_rdev);
	}

	return { numbers.begin(), numbers.end() };
}

ControlList cameraProperties(const Topology &topology, const Capabilities &capabilities, unsigned int quarterTurn)
{
	ControlList list(properties::properties);
	const DeviceControls &controls = capabilities.controls;

	list.set(properties::Model, capabilities.model);
	list.set(properties::Location, location(controls));
	compat::setPixelArray(list, capabilities.pixelArraySize);
	list.set(properties::PixelArrayActiveAreas, { capabilities.activeArea });
	list.set(properties::ScalerCropMaximum, Rectangle(capabilities.activeArea.size()));
	list.set(properties::Rotation, mountingRotation(controls, quarterTurn));

	/*
	 * WirePlumber hides these. Those that are on no camera's path would give a user
	 * nothing either, and a loopback device that the camera feeds would show it twice.
	 */
	std::vector<int64_t> devices = videoDevices(topology);
	if (struct stat status; !stat(loopbackLink(capabilities.id).c_str(), &status) && S_ISCHR(status.st_mode))
		devices.push_back(status.st_rdev);
	if (!devices.empty())
		list.set(properties::SystemDevices, devices);

	if (const std::optional<int32_t> filters = colourFilters(capabilities)) {
		list.set(properties::draft::ColorFilterArrangement, *filters);

		const CameraSensorProperties *known = CameraSensorProperties::get(capabilities.model);
		if (known && !known->unitCellSize.isNull())
			list.set(properties::UnitCellSize, known->unitCellSize);
	}

	return list;
}

} /* namespace libcamera::padwalk */
