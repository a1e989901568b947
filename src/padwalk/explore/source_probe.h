/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds the modes, controls and properties of a source subdev
 */

#pragma once

#include "padwalk/explore/capabilities.h"
#include "padwalk/explore/quirks.h"
#include "padwalk/kernel/handles.h"

namespace libcamera::padwalk {

struct SourceModes {
	/* Both are parallel to Capabilities::modes. */
	std::vector<Intervals> intervals;
	/* The part of the pixel array that each mode is taken to show. */
	std::vector<Size> windows;
};

/* Fills in what \a capabilities says of the source itself. */
Result<SourceModes> probeSource(Handles &handles, const Quirks &quirks, const PadRef &pad,
				Capabilities &capabilities);

/* Reads the controls of the source and its lens, and derives the flips. */
Status probeControls(Handles &handles, Capabilities &capabilities);

/*
 * The part of a \a largest picture that a mode of \a size shows, which no
 * ioctl tells before the mode is set.
 */
Size guessWindow(const Size &size, const Size &largest, bool binned);

} /* namespace libcamera::padwalk */
