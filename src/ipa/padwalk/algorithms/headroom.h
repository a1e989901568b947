/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * By how much the sensor is exposed less, for the highlights
 */

#pragma once

#include "module.h"

namespace libcamera::padwalk {

/* Digital gain makes up for it, so it changes the highlights and the noise, and not the picture's brightness. */
class Headroom
{
public:
	double stops() const { return stops_; }
	void set(double stops);

	/* For each frame whose exposure is right, and has the present headroom. True if that changes. */
	bool follow(const IPAContext &context, const MeasuredFrame &frame);

private:
	double stops_ = 0.0;
	/* The frames in a row that have called for more, or less than zero for less. */
	int calls_ = 0;
	/* The last change was in that direction, and nothing has spoken against it since. */
	int direction_ = 0;

	/* The share that was clipped without headroom, and whether all of that has been found to save none of it. */
	double clipped_ = 0.0;
	bool isFutile_ = false;
};

} /* namespace libcamera::padwalk */
