/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * V4L2 controls of a subdev or a video node
 */

#include "padwalk/kernel/controls.h"

#include <algorithm>
#include <string.h>

#include <linux/videodev2.h>

#include <libcamera/base/utils.h>

#include "padwalk/base/log.h"
#include "padwalk/kernel/limits.h"

namespace libcamera::padwalk {

namespace {

constexpr uint32_t kUsefulControls[] = { V4L2_CID_ANALOGUE_GAIN,
					 V4L2_CID_AUTOGAIN,
					 V4L2_CID_AUTO_WHITE_BALANCE,
					 V4L2_CID_BRIGHTNESS,
					 V4L2_CID_CAMERA_ORIENTATION,
					 V4L2_CID_CAMERA_SENSOR_ROTATION,
					 V4L2_CID_CONTRAST,
					 V4L2_CID_DIGITAL_GAIN,
					 V4L2_CID_EXPOSURE,
					 V4L2_CID_EXPOSURE_ABSOLUTE,
					 V4L2_CID_EXPOSURE_AUTO,
					 V4L2_CID_FOCUS_ABSOLUTE,
					 V4L2_CID_GAIN,
					 V4L2_CID_HBLANK,
					 V4L2_CID_HFLIP,
					 V4L2_CID_PIXEL_RATE,
					 V4L2_CID_SATURATION,
					 V4L2_CID_TEST_PATTERN,
					 V4L2_CID_VBLANK,
					 V4L2_CID_VFLIP,
					 V4L2_CID_WHITE_BALANCE_TEMPERATURE };

/* Only UVC gives these a meaning that holds across devices. */
constexpr uint32_t kWebcamControls[] = { V4L2_CID_FOCUS_AUTO, V4L2_CID_GAMMA };

constexpr uint32_t kFlips[] = { V4L2_CID_HFLIP, V4L2_CID_VFLIP };
constexpr uint32_t kTiming[] = { V4L2_CID_PIXEL_RATE, V4L2_CID_HBLANK, V4L2_CID_VBLANK };

std::string controlName(uint32_t id)
{
	return concat("control ", utils::hex(id));
}

int valueCall(DeviceFile &file, unsigned long request, v4l2_ext_control &control)
{
	v4l2_ext_controls argument = {};
	argument.which = V4L2_CTRL_WHICH_CUR_VAL;
	argument.count = 1;
	argument.controls = &control;
	return file.ioctl(request, &argument);
}

Result<int32_t> integerCall(DeviceFile &file, unsigned long request, const char *call, uint32_t id, int32_t value)
{
	v4l2_ext_control control = {};
	control.id = id;
	control.value = value;

	if (const int ret = valueCall(file, request, control); ret < 0)
		return callFailure(ret, call, controlName(id));

	return int32_t{ control.value };
}

Status readMenu(DeviceFile &file, uint32_t id, DeviceControl &control)
{
	const int64_t last = std::min<int64_t>(control.maximum, limits::kListLength);

	for (int64_t index = std::max<int64_t>(control.minimum, 0); index <= last; index++) {
		v4l2_querymenu item = {};
		item.id = id;
		item.index = index;

		/* Menus may have holes. */
		const int ret = file.ioctl(VIDIOC_QUERYMENU, &item);
		if (isUnsupported(ret))
			continue;
		if (ret < 0)
			return callFailure(ret, "VIDIOC_QUERYMENU", controlName(id));

		const char *name = reinterpret_cast<const char *>(item.name);
		control.menu[index] = std::string(name, strnlen(name, sizeof(item.name)));
	}

	return {};
}

bool isUseful(const v4l2_query_ext_ctrl &query)
{
	return !(query.flags & (V4L2_CTRL_FLAG_DISABLED | V4L2_CTRL_FLAG_HAS_PAYLOAD)) &&
	       query.minimum <= query.maximum;
}

Result<DeviceControls> readListed(DeviceFile &file, Span<const uint32_t> ids)
{
	DeviceControls controls;

	for (uint32_t id : ids) {
		v4l2_query_ext_ctrl query = {};
		query.id = id;

		const int ret = file.ioctl(VIDIOC_QUERY_EXT_CTRL, &query);
		if (ret == -ENOTTY)
			break;
		if (ret < 0 && ret != -EINVAL)
			return callFailure(ret, "VIDIOC_QUERY_EXT_CTRL", controlName(id));
		if (ret < 0 || query.id != id || !isUseful(query))
			continue;

		DeviceControl control;
		control.minimum = query.minimum;
		control.maximum = query.maximum;
		control.step = std::clamp<uint64_t>(query.step, 1, INT32_MAX);
		control.defaultValue = std::clamp<int64_t>(query.default_value, query.minimum, query.maximum);
		control.flags = query.flags;
		control.is64Bit = query.type == V4L2_CTRL_TYPE_INTEGER64;

		/* A volatile control cannot be read while the chip is powered down. */
		v4l2_ext_control current = {};
		current.id = id;
		if (valueCall(file, VIDIOC_G_EXT_CTRLS, current) < 0)
			control.value = control.defaultValue;
		else
			control.value = control.is64Bit ? current.value64 : current.value;

		if (query.type == V4L2_CTRL_TYPE_MENU) {
			if (Status status = readMenu(file, id, control); !status.ok())
				return status.error();
		}

		controls[id] = std::move(control);
	}

	return controls;
}

} /* namespace */

bool DeviceControl::writable() const
{
	return !(flags & V4L2_CTRL_FLAG_READ_ONLY);
}

Result<DeviceControls> readControls(DeviceFile &file)
{
	return readListed(file, kUsefulControls);
}

Result<DeviceControls> readNodeControls(DeviceFile &file)
{
	DeviceControls controls;

	for (Span<const uint32_t> ids :
	     { Span<const uint32_t>(kUsefulControls), Span<const uint32_t>(kWebcamControls) }) {
		for (const uint32_t &id : ids) {
			Result<DeviceControls> one = readListed(file, { &id, 1 });
			if (one)
				controls.merge(*one);
			else if (one.code() == -ENODEV)
				return one;
			else
				LOG(Padwalk, Debug) << "Dropped a control: " << one.error().message;
		}
	}

	return controls;
}

Result<DeviceControls> readFlips(DeviceFile &file)
{
	return readListed(file, kFlips);
}

Result<DeviceControls> readTiming(DeviceFile &file)
{
	return readListed(file, kTiming);
}

Result<int32_t> setControl(DeviceFile &file, uint32_t id, int32_t value)
{
	return integerCall(file, VIDIOC_S_EXT_CTRLS, "VIDIOC_S_EXT_CTRLS", id, value);
}

Result<int32_t> getControl(DeviceFile &file, uint32_t id)
{
	return integerCall(file, VIDIOC_G_EXT_CTRLS, "VIDIOC_G_EXT_CTRLS", id, 0);
}

Result<bool> resetControls(DeviceFile &file, const DeviceControls &controls, Span<const uint32_t> ids)
{
	bool changed = false;

	for (uint32_t id : ids) {
		const auto entry = controls.find(id);
		if (entry == controls.end())
			continue;

		const DeviceControl &control = entry->second;
		if (!control.writable() || (control.flags & V4L2_CTRL_FLAG_INACTIVE) ||
		    control.value == control.defaultValue)
			continue;

		/* Some drivers tell a value, but take no other. */
		const Result<int32_t> reply = setControl(file, id, static_cast<int32_t>(control.defaultValue));
		if (!reply && !isUnsupported(reply.code()) && reply.code() != -EPERM && reply.code() != -EACCES)
			return reply.error();

		changed |= !!reply;
	}

	return changed;
}

} /* namespace libcamera::padwalk */
