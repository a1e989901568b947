/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tells when the picture of a camera that has just started is fit to be seen
 */

#pragma once

#include <optional>

#include <libcamera/controls.h>

namespace libcamera::padwalk {

/* Follows the metadata of the first frames, until exposure has settled or has had time enough. */
class Settling
{
public:
	explicit Settling(double rate);

	/* For each frame in turn. Once true, it stays so. */
	bool isSettled(const ControlList &metadata);

private:
	bool isSteady(const ControlList &metadata);

	unsigned int mostFrames_;
	unsigned int frames_ = 0;
	unsigned int steadyFrames_ = 0;
	std::optional<double> lastExposure_;
};

} /* namespace libcamera::padwalk */
