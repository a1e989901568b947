/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A tuning as the text of a file
 */

#pragma once

#include "padwalk/tuning/tuning.h"

namespace libcamera::padwalk {

/* In padwalk's own layout, which holds all of it. */
std::string ownLayoutText(const Tuning &tuning);

/* For libcamera's simple handler: black level, shading, white curve and matrices. */
std::string simpleLayoutText(const Tuning &tuning);

/* What it has, in a few words for each part. */
std::vector<std::string> tuningContents(const Tuning &tuning);

} /* namespace libcamera::padwalk */
