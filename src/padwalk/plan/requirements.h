/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a client asks for
 */

#pragma once

#include <optional>
#include <vector>

#include <libcamera/color_space.h>
#include <libcamera/geometry.h>
#include <libcamera/orientation.h>
#include <libcamera/pixel_format.h>
#include <libcamera/transform.h>

namespace libcamera::padwalk {

struct BufferRequirements {
	/* Of the first plane, in bytes. Zero leaves it to the alignment. */
	unsigned int stride = 0;
	/* Of converted rows, in bytes. Zero for a client that takes no padding, not even the hardware's. */
	unsigned int alignment = 0;
	/* The buffers exist already, and a video node cannot write to them. */
	bool softwareOnly = false;
};

struct StreamRequirements {
	PixelFormat pixelFormat;
	Size size;
	std::optional<ColorSpace> colorSpace;
	BufferRequirements buffers;
};

struct SensorRequirements {
	unsigned int bitDepth = 0;
	Size size;
};

struct Requirements {
	std::vector<StreamRequirements> streams;
	std::optional<SensorRequirements> sensor;
	std::optional<double> frameRate;
	Orientation orientation = Orientation::Rotate0;
	/* The user's corrections, of which a client learns only the turn. See CameraSettings. */
	unsigned int quarterTurn = 0;
	Transform flips = Transform::Identity;
	/* The source's own flips could change a format that another camera's stream keeps fixed. */
	bool flipsInSoftware = false;
	/* Conversion may make a stream that is larger than the captured picture. */
	bool scalesUp = false;
	/* The field of view matters more than the frame rate. */
	bool stillCapture = false;
	/* The plan will be made ACTIVE and checked, so no mode is passed over on an estimate of its rate. */
	bool testsRates = false;
	/* Serve all streams from one video node. */
	bool singleNode = false;
};

} /* namespace libcamera::padwalk */
