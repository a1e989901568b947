/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A name for the hardware behind a device node, from sysfs
 */

#include "padwalk/kernel/stable_id.h"

#include <fstream>
#include <stdlib.h>

#include <libcamera/base/utils.h>

#include "libcamera/internal/sysfs.h"

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

namespace {

std::string firstLine(const std::string &path)
{
	std::string line;
	std::ifstream file(path);
	std::getline(file, line);
	return line;
}

/* The convention of libcamera's UVC handler: controller, port, vendor:product. */
std::string usbId(const std::string &device)
{
	const std::string vendor = firstLine(device + "/../idVendor");
	if (vendor.empty())
		return {};

	std::string controller;
	for (std::string parent = utils::dirname(device); parent.size() > 1 && controller.empty();
	     parent = utils::dirname(parent))
		controller = sysfs::firmwareNodePath(parent);

	const std::string port = utils::basename(device.c_str());
	return concat(controller, '-', port.substr(port.find('-') + 1), '-', vendor, ':',
		      firstLine(device + "/../idProduct"));
}

/* I2C bus numbers depend on the order of probing. */
std::string withoutBusNumbers(const std::string &path)
{
	std::string result;
	bool onI2c = false;

	for (const std::string &part : utils::split(path, "/")) {
		const bool isBus =
			part.starts_with("i2c-") && part.find_first_not_of("0123456789", 4) == std::string::npos;
		if (!result.empty())
			result += '/';
		result += isBus ? "i2c" : part.substr(onI2c ? part.find('-') + 1 : 0);
		onI2c = isBus;
	}

	return result;
}

} /* namespace */

std::string stableId(const std::string &node, const std::string &model)
{
	char *resolved = realpath((sysfs::charDevPath(node) + "/device").c_str(), nullptr);
	if (!resolved)
		return model;

	const std::string device = resolved;
	free(resolved);

	std::string id = usbId(device);
	if (id.empty())
		id = sysfs::firmwareNodePath(device);
	if (!id.empty())
		return id;

	const std::string prefix = "/sys/devices/";
	return withoutBusNumbers(device.substr(device.starts_with(prefix) ? prefix.size() : 0)) + " " + model;
}

} /* namespace libcamera::padwalk */
