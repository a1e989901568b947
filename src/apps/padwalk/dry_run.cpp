/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Lets other pipeline handlers look at the devices without writing to them
 */

#include "dry_run.h"

#include <atomic>
#include <dlfcn.h>
#include <stdarg.h>
#include <stdint.h>

#include <linux/media.h>
#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>

namespace libcamera::padwalk {

/* The program's own definition takes the place of the C library's, in libcamera too. */
int guardedIoctl(int fd, unsigned long request, ...) __asm__("ioctl");
/* The name that 32-bit systems with a 64-bit time_t call it by. */
int guardedIoctlTime64(int fd, unsigned long request, ...) __asm__("__ioctl_time64") __attribute__((alias("ioctl")));

namespace {

std::atomic<bool> dryRun = false;

bool changesDevice(uint32_t request, const void *argument)
{
	const auto isActive = [&] { return *static_cast<const uint32_t *>(argument) != V4L2_SUBDEV_FORMAT_TRY; };

	switch (request) {
	case MEDIA_IOC_SETUP_LINK:
	case VIDIOC_STREAMON:
	case VIDIOC_S_CROP:
	case VIDIOC_S_CTRL:
	case VIDIOC_S_DV_TIMINGS:
	case VIDIOC_S_EDID:
	case VIDIOC_S_EXT_CTRLS:
	case VIDIOC_S_FMT:
	case VIDIOC_S_INPUT:
	case VIDIOC_S_PARM:
	case VIDIOC_S_SELECTION:
	case VIDIOC_S_STD:
	case VIDIOC_SUBDEV_S_FRAME_INTERVAL:
		return true;
	case VIDIOC_SUBDEV_S_CROP:
	case VIDIOC_SUBDEV_S_FMT:
	case VIDIOC_SUBDEV_S_SELECTION:
		return isActive();
	default:
		/* Its structure has had two sizes. */
		return _IOC_TYPE(request) == 'V' && _IOC_NR(request) == _IOC_NR(VIDIOC_SUBDEV_S_ROUTING) && isActive();
	}
}

} /* namespace */

int guardedIoctl(int fd, unsigned long request, ...)
{
	static const auto next = reinterpret_cast<decltype(&guardedIoctl)>(dlsym(RTLD_NEXT, "ioctl"));

	va_list arguments;
	va_start(arguments, request);
	void *argument = va_arg(arguments, void *);
	va_end(arguments);

	return dryRun && changesDevice(request, argument) ? 0 : next(fd, request, argument);
}

void beginDryRun()
{
	dryRun = true;
}

} /* namespace libcamera::padwalk */
