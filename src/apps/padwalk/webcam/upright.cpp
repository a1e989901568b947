/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Turns the frames of a camera that cannot give them upright
 */

#include "upright.h"

#include <errno.h>

#include <libcamera/formats.h>

#include <libyuv/rotate.h>

namespace libcamera::padwalk {

namespace {

template<typename Planes, typename Byte>
Planes planesOf(const ImageFormat &format, Byte *frame)
{
	Planes planes;
	size_t index = 0;

	for (unsigned int size : planeSizes(format)) {
		planes[index++] = { frame, size };
		frame += size;
	}

	return planes;
}

/* An orientation tells how far the picture has been turned clockwise, and libyuv turns it further. */
libyuv::RotationMode remedyFor(Orientation orientation)
{
	return orientation == Orientation::Rotate90    ? libyuv::kRotate270
	       : orientation == Orientation::Rotate270 ? libyuv::kRotate90
						       : libyuv::kRotate180;
}

} /* namespace */

const PixelFormat Upright::kInputFormat = formats::YUV420;

Size Upright::inputSize(const Size &size, Orientation orientation)
{
	return remedyFor(orientation) == libyuv::kRotate180 ? size : Size(size.height, size.width);
}

Status Upright::configure(const ImageFormat &input, Orientation orientation, const ImageFormat &output)
{
	input_ = turned_ = input;
	turned_.size = output.size;
	turned_ = withStride(turned_, 0);
	output_ = output;
	orientation_ = orientation;

	turnedFrame_.resize(frameSize(turned_));
	outputFrame_.resize(frameSize(output_));
	return converter_.configure(turned_, { output_ });
}

Result<Span<const uint8_t>> Upright::turn(Span<const uint8_t> frame)
{
	const auto from = planesOf<InputPlanes>(input_, frame.data());
	const auto to = planesOf<OutputPlanes>(turned_, turnedFrame_.data());
	const auto &in = input_.strides;
	const auto &out = turned_.strides;

	libyuv::I420Rotate(from[0].data(), in[0], from[1].data(), in[1], from[2].data(), in[2], to[0].data(), out[0],
			   to[1].data(), out[1], to[2].data(), out[2], input_.size.width, input_.size.height,
			   remedyFor(orientation_));

	const auto output = planesOf<OutputPlanes>(output_, outputFrame_.data());
	if (Status status = converter_.convert(planesOf<InputPlanes>(turned_, turnedFrame_.data()), { &output, 1 });
	    !status.ok())
		return status.error();

	return Span<const uint8_t>(outputFrame_);
}

} /* namespace libcamera::padwalk */
