/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The frame rates that each mode of a source can reach
 */

#pragma once

#include "padwalk/explore/capabilities.h"

namespace libcamera::padwalk {

struct FrameRates {
	/* Empty if the source has neither frame intervals nor a pixel rate. */
	Intervals intervals;
	/* Carried over from another mode, as controls describe the ACTIVE one alone. */
	bool estimated = false;
	/* Making the mode ACTIVE would put the estimate right. */
	bool untested = false;
};

FrameRates frameRates(const Capabilities &capabilities, const PathConfig &pathConfig);

/* Whether the source has a list of frame intervals, from which its driver derives the blanking. */
bool derivesBlanking(const Capabilities &capabilities, const PathConfig &pathConfig);

/* Whether the frame rate is set through V4L2_CID_VBLANK rather than a frame interval. */
bool usesBlanking(const Capabilities &capabilities, const PathConfig &pathConfig);

/* What the \a controls allow that were read with a mode of \a size ACTIVE; empty if they do not tell. */
Intervals intervalsFromTiming(const Capabilities &capabilities, const DeviceControls &controls, const Size &size);

/* Modes that differ only in Bayer or component order are read out alike. */
bool hasSameTiming(const BusFormat &a, const BusFormat &b);

} /* namespace libcamera::padwalk */
