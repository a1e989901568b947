/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the media-controller cameras of this machine can deliver
 */

#pragma once

#include <stdint.h>
#include <string>
#include <vector>

#include <libcamera/geometry.h>
#include <libcamera/pixel_format.h>

namespace libcamera::padwalk {

struct ExploredFormat {
	enum class Origin {
		Native,
		HardwareScaled,
		Converted,
	};

	PixelFormat pixelFormat;
	Size size;
	Origin origin = Origin::Native;
	/* False if some driver's TRY had to be presumed. */
	bool confirmed = true;

	/* The mode behind it: MEDIA_BUS_FMT_*, or zero if there is no subdev to ask. */
	uint32_t sourceCode = 0;
	Size sourceSize;

	/* Fastest first. Empty if the source lists no frame intervals. */
	std::vector<double> frameRates;
	/* Any rate between the first and the last can be had. */
	bool continuousRates = false;
};

struct ExploredCamera {
	/* As libcamera::Camera::id() gives it. */
	std::string id;
	std::string model;
	std::string mediaNode;
	std::vector<ExploredFormat> formats;
};

struct Exploration {
	std::vector<ExploredCamera> cameras;
	/* Why each other device or source was passed over. */
	std::vector<std::string> passedOver;
};

/*
 * Sets no link, route, control or ACTIVE format. It opens and closes each media
 * node, which drops the locks of any cameras that this process has acquired.
 */
__attribute__((visibility("default"))) Exploration exploreCameras();

} /* namespace libcamera::padwalk */
