/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How a stream's frames lie in the client's buffers
 */

#include "padwalk/plan/stream_layout.h"

#include <libcamera/formats.h>

#include "padwalk/base/code_formats.h"
#include "padwalk/convert/debayer_limits.h"

namespace libcamera::padwalk {

ImageFormat toImageFormat(const NodeFormat &format)
{
	const PixelFormat pixelFormat = toPixelFormat(format.fourcc);
	return { pixelFormat, format.size, planeStrides(format), toColorSpace(format.colorimetry, pixelFormat),
		 format.field };
}

ImageFormat convertedLayout(const ImageFormat &captured, const StreamRequirements &stream)
{
	const bool bayer = pixelFormatKind(captured.pixelFormat) == FormatKind::Bayer;
	const ImageFormat output =
		conversionOutput(stream.pixelFormat, stream.size, bayer ? debayeredColorSpace() : captured.colorSpace,
				 stream.colorSpace, stream.buffers.alignment);

	return stream.buffers.stride ? withStride(output, stream.buffers.stride) : output;
}

std::optional<ImageFormat> copiedLayout(const NodeFormat &captured, const BufferRequirements &buffers)
{
	const ImageFormat image = toImageFormat(captured);

	/* Readers of raw data know about padding, and JPEG has no rows. */
	const FormatKind kind = pixelFormatKind(image.pixelFormat);
	if (kind != FormatKind::Yuv && kind != FormatKind::Rgb && kind != FormatKind::Grey)
		return std::nullopt;

	const ImageFormat wanted = withStride(image, buffers.stride);
	if (buffers.softwareOnly)
		return wanted;

	if (buffers.stride ? buffers.stride == image.strides[0] : buffers.alignment != 0)
		return std::nullopt;

	/* Clients that work the layout out for themselves expect one buffer that holds the picture alone. */
	if (wanted.strides == image.strides && captured.planeCount == 1 && captured.frameSize() == frameSize(wanted))
		return std::nullopt;

	return wanted;
}

ImageFormat widenedLayout(const NodeFormat &captured, const BufferRequirements &buffers)
{
	ImageFormat image = toImageFormat(captured);
	image.pixelFormat = formats::R16;
	return withStride(image, buffers.stride);
}

} /* namespace libcamera::padwalk */
