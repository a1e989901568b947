/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Checks that software can read or write a frame within its buffers
 */

#include "padwalk/convert/frame_checks.h"

#include <libcamera/formats.h>

#include <algorithm>
#include <errno.h>
#include <limits.h>

#include "libcamera/internal/formats.h"

#include "padwalk/compat/span.h"

namespace libcamera::padwalk {

namespace {

/* Keeps products of two lengths within 32 bits. */
constexpr unsigned int kMaxLength = 16384;

} /* namespace */

Status checkSize(const ImageFormat &format)
{
	const Size &size = format.size;

	if (!size.width || !size.height || size.width > kMaxLength || size.height > kMaxLength)
		return failure(-EINVAL, "Cannot convert ", size, "-", format.pixelFormat,
			       ": width and height must be between 1 and ", kMaxLength);

	return {};
}

Status checkOutput(const ImageFormat &format, bool allowsGrey)
{
	const Span<const PixelFormat> known = conversionOutputs();

	if (std::find(known.begin(), known.end(), format.pixelFormat) == known.end() &&
	    !(allowsGrey && format.pixelFormat == formats::R8))
		return failure(-EINVAL, "Cannot convert to ", format.pixelFormat);
	if (format.size.width % 2 || format.size.height % 2)
		return failure(-EINVAL, "Cannot convert to the odd size ", format.size);
	if (format.field != V4L2_FIELD_NONE)
		return failure(-EINVAL, "Cannot convert to an interlaced format");

	return checkSize(format);
}

Result<MinimumSizes> minimumSizes(const ImageFormat &format)
{
	const PixelFormatInfo &info = PixelFormatInfo::info(format.pixelFormat);
	MinimumSizes sizes = {};

	for (unsigned int i = 0; i < info.numPlanes(); i++) {
		/* A luma plane of odd width need not be padded to whole groups. */
		const unsigned int rowBytes =
			i == 0 && info.numPlanes() > 1 ? format.size.width : info.stride(format.size.width, i);
		const uint64_t rows = info.planeSize(format.size.height, i, 1);
		const uint64_t stride = format.strides[i];

		if (stride < rowBytes || stride * rows > INT_MAX)
			return failure(-EINVAL, "Plane ", i, " of ", format.size, "-", format.pixelFormat,
				       " has rows of ", rowBytes, " bytes, and cannot have a stride of ", stride);

		sizes[i] = stride * (rows - 1) + rowBytes;
	}

	return sizes;
}

} /* namespace libcamera::padwalk */
