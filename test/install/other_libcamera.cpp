/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * As much of another release of libcamera as the loader looks at
 */

#include "other_libcamera.h"

#include <stdlib.h>

namespace libcamera {

const std::string CameraManager::version_(getenv("OTHER_VERSION"));

int CameraManager::start()
{
	return status_;
}

} /* namespace libcamera */
