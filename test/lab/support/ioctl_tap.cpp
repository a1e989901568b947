/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Counts the ioctls of this process on media devices, and makes one fail
 */

#include "ioctl_tap.h"

#include <errno.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace libcamera::padwalk::lab {

IoctlTap &ioctlTap()
{
	static IoctlTap tap;
	return tap;
}

} /* namespace libcamera::padwalk::lab */

/* Takes the place of the C library's, for libcamera and the handler too. */
extern "C" int ioctl(int fd, unsigned long request, ...) noexcept
{
	va_list arguments;
	va_start(arguments, request);
	void *argument = va_arg(arguments, void *);
	va_end(arguments);

	libcamera::padwalk::lab::IoctlTap &tap = libcamera::padwalk::lab::ioctlTap();
	if ((_IOC_TYPE(request) == 'V' || _IOC_TYPE(request) == '|') && ++tap.count == tap.failAt) {
		tap.failedRequest = request;
		errno = tap.error;
		return -1;
	}

	return syscall(SYS_ioctl, fd, request, argument);
}
