/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Who exposes and balances the picture of a stream
 */

#pragma once

#include "padwalk/plan/planner.h"

namespace libcamera::padwalk {

enum class PictureControl {
	/* The source or an ISP does, or there is nothing to control. */
	Hardware,
	/* The IPA module does, through padwalk's ISP. */
	RawIsp,
	/* The IPA module does, by measuring and correcting the picture of the hardware's ISP. */
	Measured,
	/* The client must. */
	Client,
};

/* Of a stream that is that capture format, or is \a converted from it. */
PictureControl pictureControl(Processors processors, const Capabilities &capabilities, unsigned int captureFormat,
			      bool converted);

/* Of the stream that a viewfinder gets unless it asks for another. */
PictureControl defaultPictureControl(const Planner &planner);

} /* namespace libcamera::padwalk */
