/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The log category of the library and the pipeline handler
 */

#pragma once

#include <libcamera/base/log.h>

namespace libcamera {

LOG_DECLARE_CATEGORY(Padwalk)

} /* namespace libcamera */
