/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Mirrors frames in place, for sources that cannot
 */

#include "padwalk/convert/flipper.h"

#include <string.h>

#include <libyuv/planar_functions.h>

#include "libcamera/internal/formats.h"

#include "padwalk/convert/pixel_layout.h"

namespace libcamera::padwalk {

namespace {

alignas(16) constexpr uint8_t kSwapYuyv[] = { 2, 1, 0, 3, 6, 5, 4, 7, 10, 9, 8, 11, 14, 13, 12, 15 };
alignas(16) constexpr uint8_t kSwapUyvy[] = { 0, 3, 2, 1, 4, 7, 6, 5, 8, 11, 10, 9, 12, 15, 14, 13 };

/* Zero if pixels do not lie in whole bytes of their own. */
unsigned int groupBytesOf(Packing packing, unsigned int plane)
{
	switch (packing) {
	case Packing::Planar:
		return 1;
	case Packing::SemiPlanar:
		return plane ? 2 : 1;
	case Packing::Rgb565:
	case Packing::Rgb565BigEndian:
	case Packing::Word10:
	case Packing::Word12:
	case Packing::Word16:
		return 2;
	case Packing::ThreeBytes:
		return 3;
	case Packing::Yuyv:
	case Packing::Uyvy:
	case Packing::FourBytes:
		return 4;
	default:
		return 0;
	}
}

} /* namespace */

Flipper::Flipper(const ImageFormat &format, Transform flips) : flips_(flips)
{
	const PixelLayout &layout = *pixelLayout(format.pixelFormat);
	const PixelFormatInfo &info = PixelFormatInfo::info(format.pixelFormat);

	if (layout.packing == Packing::Yuyv || layout.packing == Packing::Uyvy)
		lumaSwap_ = layout.packing == Packing::Yuyv ? kSwapYuyv : kSwapUyvy;

	for (unsigned int i = 0; i < info.numPlanes(); i++) {
		const unsigned int pixels = i || lumaSwap_ ? layout.horizontalSubsampling : 1;

		planes_[i] = { info.planeSize(format.size.height, i, 1), format.strides[i],
			       (format.size.width + pixels - 1) / pixels, groupBytesOf(layout.packing, i) };
		row_.resize(std::max<size_t>(row_.size(), planes_[i].groups * planes_[i].groupBytes));
	}
}

void Flipper::moveRow(const Plane &plane, const uint8_t *from, uint8_t *to) const
{
	if (!(flips_ & Transform::HFlip)) {
		memcpy(to, from, plane.groups * plane.groupBytes);
		return;
	}

	const int groups = static_cast<int>(plane.groups);
	if (plane.groupBytes == 1)
		libyuv::MirrorPlane(from, 0, to, 0, groups, 1);
	else if (plane.groupBytes == 2)
		libyuv::MirrorUVPlane(from, 0, to, 0, groups, 1);
	else if (plane.groupBytes == 3)
		libyuv::RGB24Mirror(from, 0, to, 0, groups, 1);
	else
		libyuv::ARGBMirror(from, 0, to, 0, groups, 1);

	if (lumaSwap_)
		libyuv::ARGBShuffle(to, 0, to, 0, lumaSwap_, groups, 1);
}

void Flipper::flip(const OutputPlanes &frame)
{
	const bool vertical = !!(flips_ & Transform::VFlip);

	for (size_t i = 0; i < planes_.size(); i++) {
		const Plane &plane = planes_[i];

		for (size_t y = 0; y < (vertical ? (plane.rows + 1) / 2 : plane.rows); y++) {
			uint8_t *upper = frame[i].data() + y * plane.stride;
			uint8_t *lower = vertical ? frame[i].data() + (plane.rows - 1 - y) * plane.stride : upper;

			memcpy(row_.data(), upper, plane.groups * plane.groupBytes);
			if (lower != upper)
				moveRow(plane, lower, upper);
			moveRow(plane, row_.data(), lower);
		}
	}
}

} /* namespace libcamera::padwalk */
