/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A raw frame and its metadata as DNG
 */

#pragma once

#include <libcamera/controls.h>
#include <libcamera/orientation.h>

#include "apps/padwalk/develop/raw_file.h"

namespace libcamera::padwalk {

Result<std::string> toDng(const RawFile &frame, const ControlList &metadata, const std::string &model,
			  Orientation orientation);

} /* namespace libcamera::padwalk */
