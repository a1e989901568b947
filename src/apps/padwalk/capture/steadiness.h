/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tells when a picture is worth keeping
 */

#pragma once

#include <vector>

#include <libcamera/controls.h>

namespace libcamera::padwalk {

/* Follows a stream until exposure, white balance and focus have come to rest. */
class Steadiness
{
public:
	/* For each frame in turn. Its mean \a level counts where the metadata does not tell of exposure. */
	bool isSteady(const ControlList &metadata, double level);

private:
	/* Of the first frame since which nothing has changed much. */
	std::vector<double> values_;
	unsigned int frames_ = 0;
};

} /* namespace libcamera::padwalk */
