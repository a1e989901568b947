/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How a stream's frames lie in the client's buffers
 */

#pragma once

#include <optional>

#include "padwalk/base/formats.h"
#include "padwalk/convert/image_format.h"
#include "padwalk/plan/requirements.h"

namespace libcamera::padwalk {

/* The \a format of a node, as conversion and clients see it. */
ImageFormat toImageFormat(const NodeFormat &format);

/* For a \a stream that is converted from frames of the \a captured format. */
ImageFormat convertedLayout(const ImageFormat &captured, const StreamRequirements &stream);

/*
 * For a stream in the \a captured format itself. Unset if the node can write to
 * the client's \a buffers; otherwise the rows are copied into this layout.
 */
std::optional<ImageFormat> copiedLayout(const NodeFormat &captured, const BufferRequirements &buffers);

/* Of a mono sensor's samples as R16. */
ImageFormat widenedLayout(const NodeFormat &captured, const BufferRequirements &buffers);

} /* namespace libcamera::padwalk */
