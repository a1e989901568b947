/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Formats on pads and video nodes, as plain values
 */

#include "padwalk/base/formats.h"

#include <algorithm>
#include <string_view>

#include <linux/media-bus-format.h>

#include <libcamera/formats.h>

#include "libcamera/internal/bayer_format.h"
#include "libcamera/internal/formats.h"
#include "libcamera/internal/v4l2_pixelformat.h"

namespace libcamera::padwalk {

namespace {

/* Indexed by enum v4l2_field. */
constexpr std::string_view kFieldNames[] = { "any",    "none",	 "top",	      "bottom",	       "interlaced",
					     "seq-tb", "seq-bt", "alternate", "interlaced-tb", "interlaced-bt" };

ColorSpace::Primaries primariesOf(uint32_t colorspace)
{
	switch (colorspace) {
	case V4L2_COLORSPACE_SMPTE170M:
	case V4L2_COLORSPACE_SMPTE240M:
	case V4L2_COLORSPACE_470_SYSTEM_M:
	case V4L2_COLORSPACE_470_SYSTEM_BG:
		return ColorSpace::Primaries::Smpte170m;
	case V4L2_COLORSPACE_BT2020:
		return ColorSpace::Primaries::Rec2020;
	default:
		return ColorSpace::Primaries::Rec709;
	}
}

ColorSpace::TransferFunction transferFunctionOf(uint32_t function)
{
	switch (function) {
	case V4L2_XFER_FUNC_NONE:
		return ColorSpace::TransferFunction::Linear;
	case V4L2_XFER_FUNC_SRGB:
		return ColorSpace::TransferFunction::Srgb;
	default:
		return ColorSpace::TransferFunction::Rec709;
	}
}

ColorSpace::YcbcrEncoding ycbcrEncodingOf(uint32_t encoding)
{
	switch (encoding) {
	case V4L2_YCBCR_ENC_709:
	case V4L2_YCBCR_ENC_XV709:
	case V4L2_YCBCR_ENC_SMPTE240M:
		return ColorSpace::YcbcrEncoding::Rec709;
	case V4L2_YCBCR_ENC_BT2020:
	case V4L2_YCBCR_ENC_BT2020_CONST_LUM:
		return ColorSpace::YcbcrEncoding::Rec2020;
	default:
		return ColorSpace::YcbcrEncoding::Rec601;
	}
}

void printSizeAndField(std::ostream &out, const Size &size, uint32_t field)
{
	out << '/' << size;
	if (field != V4L2_FIELD_NONE)
		out << " field:" << fieldName(field);
}

} /* namespace */

uint32_t NodeFormat::frameSize() const
{
	uint32_t total = 0;
	for (const Plane &plane : planes)
		total += plane.size;
	return total;
}

int64_t Interval::microseconds() const
{
	return (int64_t{ numerator } * 1000000 + denominator / 2) / denominator;
}

FormatKind pixelFormatKind(const PixelFormat &format)
{
	if (!format.isValid())
		return FormatKind::Unknown;
	if (format == formats::MJPEG)
		return FormatKind::Compressed;

	const PixelFormatInfo &info = PixelFormatInfo::info(format);
	if (!info.isValid())
		return FormatKind::Unknown;

	switch (info.colourEncoding) {
	case PixelFormatInfo::ColourEncodingRGB:
		return FormatKind::Rgb;
	case PixelFormatInfo::ColourEncodingYUV:
		/* libcamera counts grey as YUV, and its Bayer table is slow to search. */
		return info.numPlanes() == 1 && BayerFormat::fromPixelFormat(format).isValid() ? FormatKind::Grey
											       : FormatKind::Yuv;
	default:
		return FormatKind::Bayer;
	}
}

bool isMetadata(uint32_t code)
{
	/* The 0x7000 family also holds the SENSOR_DATA code of Raspberry Pi's kernels. */
	return code >> 12 == MEDIA_BUS_FMT_METADATA_FIXED >> 12 || code >> 12 == MEDIA_BUS_FMT_META_8 >> 12;
}

bool isProcessed(uint32_t code)
{
	const FormatKind kind = busCodeKind(code);
	return kind == FormatKind::Yuv || kind == FormatKind::Rgb;
}

BusFormat withCode(BusFormat format, uint32_t code)
{
	if (busCodeKind(code) != busCodeKind(format.code)) {
		format.colorimetry.ycbcrEncoding = V4L2_YCBCR_ENC_DEFAULT;
		format.colorimetry.quantization = V4L2_QUANTIZATION_DEFAULT;
	}

	format.code = code;
	return format;
}

std::string fieldName(uint32_t field)
{
	return field < std::size(kFieldNames) ? std::string(kFieldNames[field]) : std::to_string(field);
}

std::optional<uint32_t> fieldFromName(const std::string &name)
{
	const auto *entry = std::ranges::find(kFieldNames, name);
	if (entry == std::end(kFieldNames))
		return std::nullopt;

	return entry - std::begin(kFieldNames);
}

ColorSpace toColorSpace(const Colorimetry &colorimetry, const PixelFormat &format)
{
	uint32_t colorspace = colorimetry.colorspace;
	if (colorspace == V4L2_COLORSPACE_DEFAULT || colorspace == V4L2_COLORSPACE_RAW)
		colorspace = V4L2_COLORSPACE_SRGB;

	uint32_t transfer = colorimetry.transferFunction;
	if (transfer == V4L2_XFER_FUNC_DEFAULT)
		transfer = V4L2_MAP_XFER_FUNC_DEFAULT(colorspace);

	uint32_t encoding = colorimetry.ycbcrEncoding;
	if (encoding == V4L2_YCBCR_ENC_DEFAULT)
		encoding = V4L2_MAP_YCBCR_ENC_DEFAULT(colorspace);

	const bool full = format == formats::MJPEG || colorimetry.quantization == V4L2_QUANTIZATION_FULL_RANGE ||
			  (colorimetry.quantization == V4L2_QUANTIZATION_DEFAULT && colorspace == V4L2_COLORSPACE_JPEG);

	ColorSpace result(primariesOf(colorspace), transferFunctionOf(transfer), ycbcrEncodingOf(encoding),
			  full ? ColorSpace::Range::Full : ColorSpace::Range::Limited);
	result.adjust(format);
	return result;
}

std::array<unsigned int, 3> planeStrides(const NodeFormat &format)
{
	const PixelFormatInfo &info = PixelFormatInfo::info(V4L2PixelFormat(format.fourcc));
	std::array<unsigned int, 3> strides = { format.planes[0].stride };

	for (unsigned int i = 1; i < info.numPlanes(); i++)
		strides[i] = i < format.planeCount
				     ? format.planes[i].stride
				     : strides[0] * info.planes[i].bytesPerGroup / info.planes[0].bytesPerGroup;

	return strides;
}

std::ostream &operator<<(std::ostream &out, const BusFormat &format)
{
	out << busCodeName(format.code);
	printSizeAndField(out, format.size, format.field);
	return out;
}

std::ostream &operator<<(std::ostream &out, const NodeFormat &format)
{
	out << V4L2PixelFormat(format.fourcc);
	printSizeAndField(out, format.size, format.field);
	return out;
}

std::ostream &operator<<(std::ostream &out, const Interval &interval)
{
	return out << interval.numerator << '/' << interval.denominator;
}

} /* namespace libcamera::padwalk */
