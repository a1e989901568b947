/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The layout of a raw frame
 */

#pragma once

#include "libcamera/internal/bayer_format.h"
#include "libcamera/internal/formats.h"

#include "padwalk/convert/image_format.h"
#include "padwalk/isp/bayer_cell.h"

namespace libcamera::padwalk {

struct Mosaic {
	explicit Mosaic(const ImageFormat &format)
		: bayer(BayerFormat::fromPixelFormat(format.pixelFormat)), size(format.size), stride(format.strides[0]),
		  rowBytes(PixelFormatInfo::info(format.pixelFormat).stride(size.width, 0)),
		  cell{ { bayer.order == BayerFormat::GBRG || bayer.order == BayerFormat::GRBG,
			  bayer.order == BayerFormat::RGGB || bayer.order == BayerFormat::GRBG },
			bayer.order == BayerFormat::MONO }
	{
	}

	bool isMono() const { return cell.isMono; }

	BayerFormat bayer;
	Size size;
	size_t stride;
	size_t rowBytes;
	BayerCell cell;
};

} /* namespace libcamera::padwalk */
