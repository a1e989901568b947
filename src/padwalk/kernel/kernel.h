/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The interface to the kernel's device nodes, which tests replace
 */

#pragma once

#include <errno.h>
#include <memory>
#include <string>
#include <vector>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

/* An open device node. */
class DeviceFile
{
public:
	virtual ~DeviceFile() = default;

	/* Returns zero or a negative errno value, after retrying on EINTR. */
	int ioctl(unsigned long request, void *argument);

	/* Negative if no real descriptor stands behind the file. */
	virtual int fd() { return -1; }

protected:
	virtual int ioctlOnce(unsigned long request, void *argument) = 0;
};

/* The Error for an ioctl that failed with the negative errno value \a code. */
Error callFailure(int code, const char *call, const std::string &where);

/* The driver lacks the operation, or lacks it for this pad, target or state. */
inline bool isUnsupported(int code)
{
	return code == -ENOTTY || code == -EINVAL || code == -ENODATA;
}

/* Finds and opens device nodes. Tests replace it. */
class Kernel
{
public:
	/* The running kernel. */
	static Kernel &system();

	virtual ~Kernel() = default;

	/* In numerical order. */
	virtual std::vector<std::string> mediaNodes() = 0;
	virtual Result<std::unique_ptr<DeviceFile>> open(const std::string &node) = 0;

	/* The path of a character device, or an empty string. */
	virtual std::string deviceNode(unsigned int major, unsigned int minor) = 0;
	/* A name for the hardware behind \a node that survives a reboot. */
	virtual std::string hardwareId(const std::string &node, const std::string &model) = 0;
	/* Whether \a node belongs to a USB device that cannot be unplugged. */
	virtual bool isBuiltIn(const std::string &node) = 0;
};

} /* namespace libcamera::padwalk */
