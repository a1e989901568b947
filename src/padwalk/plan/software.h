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

/* What this machine allows. The log says why something is missing. */
Software availableSoftware();

} /* namespace libcamera::padwalk */
