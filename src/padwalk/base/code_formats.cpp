/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How the data of a bus code can be laid out in memory
 */

#include "padwalk/base/code_formats.h"

#include <algorithm>
#include <stdlib.h>

#include <linux/media-bus-format.h>

#include "libcamera/internal/bayer_format.h"
#include "libcamera/internal/formats.h"
#include "libcamera/internal/v4l2_pixelformat.h"

#include "padwalk/base/formats.h"

namespace libcamera::padwalk {

namespace {

/* Alternatives in order of likelihood: drivers disagree on the order of RGB. */
std::vector<uint32_t> directFourccs(uint32_t code)
{
	switch (code) {
	case MEDIA_BUS_FMT_UYVY8_2X8:
	case MEDIA_BUS_FMT_UYVY8_1X16:
		return { V4L2_PIX_FMT_UYVY };
	case MEDIA_BUS_FMT_VYUY8_2X8:
	case MEDIA_BUS_FMT_VYUY8_1X16:
		return { V4L2_PIX_FMT_VYUY };
	case MEDIA_BUS_FMT_YUYV8_2X8:
	case MEDIA_BUS_FMT_YUYV8_1X16:
		return { V4L2_PIX_FMT_YUYV };
	case MEDIA_BUS_FMT_YVYU8_2X8:
	case MEDIA_BUS_FMT_YVYU8_1X16:
		return { V4L2_PIX_FMT_YVYU };
	case MEDIA_BUS_FMT_RGB565_2X8_LE:
	case MEDIA_BUS_FMT_RGB565_1X16:
		return { V4L2_PIX_FMT_RGB565 };
	case MEDIA_BUS_FMT_RGB565_2X8_BE:
		return { V4L2_PIX_FMT_RGB565X };
	case MEDIA_BUS_FMT_RGB888_1X24:
	case MEDIA_BUS_FMT_RGB888_2X12_BE:
	case MEDIA_BUS_FMT_RGB888_2X12_LE:
	case MEDIA_BUS_FMT_RGB888_3X8:
		return { V4L2_PIX_FMT_RGB24, V4L2_PIX_FMT_BGR24, V4L2_PIX_FMT_XBGR32 };
	case MEDIA_BUS_FMT_BGR888_1X24:
	case MEDIA_BUS_FMT_BGR888_3X8:
		return { V4L2_PIX_FMT_BGR24, V4L2_PIX_FMT_RGB24 };
	case MEDIA_BUS_FMT_ARGB8888_1X32:
		return { V4L2_PIX_FMT_ARGB32 };
	case MEDIA_BUS_FMT_JPEG_1X8:
		return { V4L2_PIX_FMT_MJPEG, V4L2_PIX_FMT_JPEG };
	default:
		return {};
	}
}

/* A-law and DPCM data would pass for plain 8-bit data in libcamera's table. */
BayerFormat plainBayer(uint32_t code)
{
	const std::string name = busCodeName(code);
	if (name.find("ALAW") != std::string::npos || name.find("DPCM") != std::string::npos)
		return {};

	return BayerFormat::fromMbusCode(code);
}

/*
 * DMA engines split YUV into planes and drop chroma lines, but add none. Behind
 * an ISP, whose inner bus is 4:4:4, they also drop bits or all of the chroma.
 */
bool holdsSplitYuv(uint32_t code, uint32_t fourcc)
{
	if (busCodeKind(code) != FormatKind::Yuv)
		return false;

	const bool is444 = busBitsPerPixel(code) == 3 * sampleDepth(code);
	if (fourcc == V4L2_PIX_FMT_GREY)
		return is444;

	const PixelFormatInfo &info = PixelFormatInfo::info(V4L2PixelFormat(fourcc));
	return (sampleDepth(code) == 8 || is444) && info.numPlanes() > 1 && info.bitsPerPixel <= busBitsPerPixel(code);
}

} /* namespace */

PixelFormat toPixelFormat(uint32_t fourcc)
{
	const PixelFormat format = V4L2PixelFormat(fourcc).toPixelFormat(false);
	if (format.isValid())
		return format;

	/* IPU3's packing is known to the Bayer table alone. */
	const BayerFormat bayer = BayerFormat::fromV4L2PixelFormat(V4L2PixelFormat(fourcc));
	return bayer.isValid() ? bayer.toPixelFormat() : PixelFormat();
}

std::vector<uint32_t> knownFourccs()
{
	std::vector<uint32_t> fourccs;
	const auto add = [&](uint32_t fourcc) {
		if (fourcc && !std::ranges::count(fourccs, fourcc))
			fourccs.push_back(fourcc);
	};

	for (uint32_t code : knownBusCodes()) {
		std::ranges::for_each(directFourccs(code), add);

		if (busCodeKind(code) != FormatKind::Bayer && busCodeKind(code) != FormatKind::Grey)
			continue;

		BayerFormat bayer = plainBayer(code);
		for (BayerFormat::Packing packing : { BayerFormat::Packing::None, BayerFormat::Packing::CSI2 }) {
			bayer.packing = packing;
			add(bayer.toV4L2PixelFormat().fourcc());
		}
	}

	for (uint32_t fourcc : { V4L2_PIX_FMT_NV12, V4L2_PIX_FMT_NV12M, V4L2_PIX_FMT_NV16, V4L2_PIX_FMT_NV16M })
		add(fourcc);
	return fourccs;
}

bool isPackedYuv422(uint32_t fourcc)
{
	return fourcc == V4L2_PIX_FMT_YUYV || fourcc == V4L2_PIX_FMT_YVYU || fourcc == V4L2_PIX_FMT_UYVY ||
	       fourcc == V4L2_PIX_FMT_VYUY;
}

std::vector<uint32_t> fourccsForCode(uint32_t code, const std::vector<uint32_t> &fourccs)
{
	std::vector<uint32_t> result;

	const std::vector<uint32_t> direct = directFourccs(code);
	const auto best = std::ranges::find_first_of(direct, fourccs);
	if (best != direct.end())
		result.push_back(*best);

	const BayerFormat bayer = plainBayer(code);
	for (uint32_t fourcc : fourccs) {
		const BayerFormat other = BayerFormat::fromV4L2PixelFormat(V4L2PixelFormat(fourcc));
		const bool sameBayer =
			bayer.isValid() && bayer.order == other.order && bayer.bitDepth == other.bitDepth;
		if (sameBayer || holdsSplitYuv(code, fourcc))
			result.push_back(fourcc);
	}

	/* A node that cannot store an ISP's 16 bits keeps as many as it can. */
	for (BayerFormat fewer = bayer; bayer.bitDepth == 16 && result.empty() && fewer.bitDepth > 10;) {
		fewer.bitDepth -= 2;
		if (std::ranges::count(fourccs, fewer.toV4L2PixelFormat().fourcc()))
			result.push_back(fewer.toV4L2PixelFormat().fourcc());
	}

	return result;
}

uint32_t flipCode(uint32_t code, Transform flips)
{
	if (flips == Transform::Identity || busCodeKind(code) != FormatKind::Bayer)
		return code;

	/* The four letters after the 'S' are the rows of a 2x2 tile. */
	std::string name = busCodeName(code);
	if (!!(flips & Transform::HFlip)) {
		std::swap(name[1], name[2]);
		std::swap(name[3], name[4]);
	}
	if (!!(flips & Transform::VFlip)) {
		std::swap(name[1], name[3]);
		std::swap(name[2], name[4]);
	}

	return busCodeFromName(name).value_or(code);
}

std::optional<Transform> bayerFlipsBetween(uint32_t from, uint32_t to)
{
	for (Transform flips : { Transform::Identity, Transform::HFlip, Transform::VFlip, Transform::HVFlip }) {
		if (flipCode(from, flips) == to)
			return flips;
	}

	return std::nullopt;
}

uint32_t flipFourcc(uint32_t fourcc, Transform flips)
{
	if (flips == Transform::Identity)
		return fourcc;

	const BayerFormat bayer = BayerFormat::fromV4L2PixelFormat(V4L2PixelFormat(fourcc));
	const V4L2PixelFormat flipped = bayer.transform(flips).toV4L2PixelFormat();
	return flipped.isValid() ? flipped.fourcc() : fourcc;
}

PixelFormat flipPixelFormat(const PixelFormat &format, Transform flips)
{
	if (flips == Transform::Identity)
		return format;

	const PixelFormat flipped = BayerFormat::fromPixelFormat(format).transform(flips).toPixelFormat();
	return flipped.isValid() ? flipped : format;
}

unsigned int sampleDepth(uint32_t code)
{
	switch (busCodeKind(code)) {
	case FormatKind::Bayer:
	case FormatKind::Grey:
	case FormatKind::Yuv: {
		const std::string name = busCodeName(code);
		const size_t digits = name.find_first_of("0123456789");
		return digits == std::string::npos ? 8 : strtoul(&name[digits], nullptr, 10);
	}
	default:
		return 8;
	}
}

} /* namespace libcamera::padwalk */
