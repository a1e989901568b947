/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Flips and the orientation of the picture
 */

#include "padwalk/explore/orientation.h"

#include <linux/videodev2.h>

#include "padwalk/compat/properties.h"

namespace libcamera::padwalk {

std::optional<Transform> presentFlips(const DeviceControls &controls)
{
	const auto horizontal = controls.find(V4L2_CID_HFLIP);
	const auto vertical = controls.find(V4L2_CID_VFLIP);
	if (horizontal == controls.end() || !horizontal->second.writable() || vertical == controls.end() ||
	    !vertical->second.writable())
		return std::nullopt;

	return (horizontal->second.value ? Transform::HFlip : Transform::Identity) |
	       (vertical->second.value ? Transform::VFlip : Transform::Identity);
}

int32_t mountingRotation(const DeviceControls &controls, unsigned int turn)
{
	const auto rotation = controls.find(V4L2_CID_CAMERA_SENSOR_ROTATION);
	return static_cast<int32_t>(((rotation == controls.end() ? 0 : rotation->second.value % 360) + turn) % 360);
}

Transform flipsFor(const DeviceControls &controls, Orientation &orientation, unsigned int turn)
{
	const Orientation mounting = compat::mountingOf(mountingRotation(controls, turn));
	const Transform flips = orientation / mounting;
	if (presentFlips(controls) && !(flips & Transform::Transpose))
		return flips;

	orientation = mounting;
	return Transform::Identity;
}

} /* namespace libcamera::padwalk */
