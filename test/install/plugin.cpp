/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A plugin that starts libcamera, or the stand-in for another release
 */

#ifdef OTHER_LIBCAMERA
#include "other_libcamera.h"
#else
#include <libcamera/camera_manager.h>
#endif

extern "C" int startCameras();

int startCameras()
{
	return libcamera::CameraManager().start();
}
