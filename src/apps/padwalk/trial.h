/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Streaming one offer, as a client of libcamera does
 */

#pragma once

#include <libcamera/camera.h>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

/*
 * The \a camera must be acquired. Without \a frames to wait for, it is enough
 * that the kernel starts the stream.
 */
Status streamOffer(const std::shared_ptr<Camera> &camera, const PixelFormat &format, const Size &size,
		   unsigned int frames);

} /* namespace libcamera::padwalk */
