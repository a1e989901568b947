/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Copies frames to rows of another length
 */

#include "padwalk/convert/row_copier.h"

#include <errno.h>

#include <libyuv/planar_functions.h>

#include "libcamera/internal/formats.h"

namespace libcamera::padwalk {

Result<RowCopier> RowCopier::create(const ImageFormat &input, const ImageFormat &output)
{
	const Result<MinimumSizes> inputSizes = minimumSizes(input);
	const Result<MinimumSizes> outputSizes = inputSizes ? minimumSizes(output) : inputSizes;
	if (!outputSizes)
		return outputSizes.error();

	RowCopier copier;
	copier.inputSizes_ = *inputSizes;
	copier.outputSizes_ = *outputSizes;

	const PixelFormatInfo &info = PixelFormatInfo::info(input.pixelFormat);
	for (unsigned int i = 0; i < info.numPlanes(); i++) {
		Plane &plane = copier.planes_[i];
		plane.rows = static_cast<int>(info.planeSize(input.size.height, i, 1));
		plane.inputStride = static_cast<int>(input.strides[i]);
		plane.outputStride = static_cast<int>(output.strides[i]);
		plane.rowBytes = static_cast<int>((*inputSizes)[i]) - plane.inputStride * (plane.rows - 1);
	}

	return copier;
}

Status RowCopier::copy(const InputPlanes &input, const OutputPlanes &output) const
{
	if (Status status = checkPlanes(input, inputSizes_, -ENODATA, "input"); !status.ok())
		return status;
	if (Status status = checkPlanes(output, outputSizes_, -ENOSPC, "output"); !status.ok())
		return status;

	for (size_t i = 0; i < planes_.size() && planes_[i].rows; i++) {
		const Plane &plane = planes_[i];
		libyuv::CopyPlane(input[i].data(), plane.inputStride, output[i].data(), plane.outputStride,
				  plane.rowBytes, plane.rows);
	}

	return {};
}

} /* namespace libcamera::padwalk */
