/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Real sensors' frames of a ColorChecker, if those are there
 */

#pragma once

#include <filesystem>

#include "photograph.h"

namespace libcamera::padwalk::scenes {

/* Under $PADWALK_SHARED. */
std::filesystem::path sharedFile(const std::string &name);
/* Of a shell \a command, in which "$FILE" is that \a file. */
std::string outputOf(const std::string &command, const std::string &file);

/* In linear light. One of eight bits is taken as sRGB. */
Scene readPng(const std::filesystem::path &path);
const std::vector<Scene> &kodakImages();

struct RealFrame {
	std::string bytes() const;
	/* The mean CIEDE2000 of its chart in a \a picture of it, after the gain that matches two greys. */
	double chartError(const Photograph &picture) const;

	std::string name;
	std::string file;
	std::string format;
	unsigned int width;
	unsigned int height;
	/* As a share of the full scale. */
	double black;
	/* The centres of the patches 1, 6, 19 and 24. */
	std::array<std::array<int, 2>, 4> corners;
};

const std::vector<RealFrame> &realFrames();

/* The mean of the codes of 20x20 pixels. */
Colour meanAround(const Photograph &picture, int x, int y);

} /* namespace libcamera::padwalk::scenes */
