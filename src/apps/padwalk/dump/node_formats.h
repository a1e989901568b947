/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads the formats of video nodes from pasted output of v4l2-ctl
 */

#pragma once

#include "dump.h"
#include "paste.h"

namespace libcamera::padwalk {

/* A format whose node cannot be told gets a warning instead. */
void addNodeFormats(const std::vector<PastedLine> &lines, Dump &dump);

} /* namespace libcamera::padwalk */
