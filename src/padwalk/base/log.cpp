/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The log category of the library and the pipeline handler
 */

#include "padwalk/base/log.h"

namespace libcamera {

LOG_DEFINE_CATEGORY(Padwalk)

} /* namespace libcamera */
