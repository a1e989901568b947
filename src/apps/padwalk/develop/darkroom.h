/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Runs a stored frame through the ISP and the IPA module
 */

#pragma once

#include "picture_file.h"
#include "raw_file.h"

namespace libcamera::padwalk {

struct Development {
	RgbPicture picture;
	IspParams params;
	ControlList metadata{ controls::controls };
};

/* Those that have an effect on a stored frame. AnalogueGain tells the gain at which it was taken. */
ControlInfoMap::Map developControls(const RawFile &file);

/*
 * Shows the frame to the algorithms until they have settled, and then makes a picture of an even \a size.
 * The \a tuningFile may be empty. Its faults are EBADMSG.
 */
Result<Development> develop(const RawFile &file, const Size &size, const std::string &tuningFile = {},
			    const ControlList &controls = {});

} /* namespace libcamera::padwalk */
