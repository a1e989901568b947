/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The work that can be done in software
 */

#pragma once

namespace libcamera::padwalk {

struct Software {
	bool convert = false;
	bool debayer = false;
};

/* What libcamera's clients get. Programs that use V4L2 directly get none. */
inline constexpr Software kAllSoftware = { true, true };

} /* namespace libcamera::padwalk */
