/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Sets of frame buffers, and their allocation
 */

#pragma once

#include <memory>
#include <vector>

#include <libcamera/framebuffer.h>

#include "padwalk/base/result.h"
#include "padwalk/convert/image_format.h"

namespace libcamera::padwalk {

using FrameBuffers = std::vector<std::unique_ptr<FrameBuffer>>;

/* Buffers that software writes, as dma-bufs if the user may allocate those, and else as memfds. */
Result<FrameBuffers> allocateBuffers(unsigned int count, const ImageFormat &format);

} /* namespace libcamera::padwalk */
