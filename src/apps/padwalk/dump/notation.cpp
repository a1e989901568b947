/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Formats in media-ctl's notation
 */

#include "apps/padwalk/dump/notation.h"

#include <algorithm>
#include <charconv>

#include <libcamera/base/utils.h>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

namespace {

constexpr std::string_view kColorspaces[] = { "default", "smpte170m", "smpte240m", "rec709", "",    "470m", "470bg",
					      "jpeg",	 "srgb",      "oprgb",	   "bt2020", "raw", "dcip3" };

constexpr std::string_view kTransferFunctions[] = { "default",	 "709",	 "srgb",  "oprgb",
						    "smpte240m", "none", "dcip3", "smpte2084" };

constexpr std::string_view kYcbcrEncodings[] = { "default", "601",    "709",	 "xv601",    "xv709",
						 "",	    "bt2020", "bt2020c", "smpte240m" };

constexpr std::string_view kQuantizations[] = { "default", "full-range", "lim-range" };

constexpr ColourProperty kColourProperties[] = {
	{ "colorspace", kColorspaces, &Colorimetry::colorspace },
	{ "xfer", kTransferFunctions, &Colorimetry::transferFunction },
	{ "ycbcr", kYcbcrEncodings, &Colorimetry::ycbcrEncoding },
	{ "quantization", kQuantizations, &Colorimetry::quantization },
};

/* The other short names only lack their "_1X<width>". */
constexpr std::pair<std::string_view, const char *> kShortNames[] = {
	{ "YUYV", "YUYV8_1X16" },	  { "YUYV2X8", "YUYV8_2X8" },	 { "YUYV1_5X8", "YUYV8_1_5X8" },
	{ "UYVY", "UYVY8_1X16" },	  { "UYVY2X8", "UYVY8_2X8" },	 { "UYVY1_5X8", "UYVY8_1_5X8" },
	{ "VUY24", "VUY8_1X24" },	  { "AYUV32", "AYUV8_1X32" },	 { "RBG24", "RBG888_1X24" },
	{ "RGB32", "RGB888_1X32_PADHI" }, { "ARGB32", "ARGB8888_1X32" },
};

constexpr uint32_t kBigEndian = 1U << 31;

bool isAlphanumeric(char c)
{
	return (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

} /* namespace */

std::string_view ColourProperty::nameIn(const Colorimetry &colorimetry) const
{
	const uint32_t value = colorimetry.*member;
	return value < names.size() ? names[value] : std::string_view();
}

std::span<const ColourProperty> colourProperties()
{
	return kColourProperties;
}

std::optional<uint32_t> busCodeFromAnyName(const std::string &name)
{
	for (const auto &[shortName, longName] : kShortNames) {
		if (name == shortName)
			return busCodeFromName(longName);
	}

	for (const char *suffix : { "", "_1X8", "_1X10", "_1X12" }) {
		if (std::optional<uint32_t> code = busCodeFromName(name + suffix))
			return code;
	}

	return std::nullopt;
}

std::string fourccName(uint32_t fourcc)
{
	std::string name;
	for (unsigned int shift = 0; shift < 32; shift += 8)
		name += static_cast<char>((fourcc & ~kBigEndian) >> shift);
	name.erase(name.find_last_not_of(' ') + 1);

	if (name.empty() || name.starts_with("0x") || !std::ranges::all_of(name, isAlphanumeric))
		return concat(utils::hex(fourcc));

	return fourcc & kBigEndian ? name + "-BE" : name;
}

std::optional<uint32_t> fourccFromName(std::string_view name)
{
	if (name.starts_with("0x"))
		return parseNumber(name);

	uint32_t fourcc = 0;
	if (name.ends_with("-BE")) {
		name.remove_suffix(3);
		fourcc = kBigEndian;
	}
	if (name.empty() || name.size() > 4 || !std::ranges::all_of(name, isAlphanumeric))
		return std::nullopt;

	for (size_t i = 0; i < 4; i++)
		fourcc |= static_cast<uint32_t>(i < name.size() ? name[i] : ' ') << (8 * i);
	return fourcc;
}

std::optional<uint32_t> parseNumber(std::string_view text)
{
	const bool hexadecimal = text.starts_with("0x");
	const char *end = text.data() + text.size();

	uint32_t value = 0;
	const std::from_chars_result result =
		std::from_chars(text.data() + (hexadecimal ? 2 : 0), end, value, hexadecimal ? 16 : 10);
	if (result.ec != std::errc() || result.ptr != end)
		return std::nullopt;

	return value;
}

std::optional<Size> parseSize(std::string_view text)
{
	const size_t times = text.find_first_of("xX");
	if (times == std::string_view::npos || times != text.find_last_of("xX"))
		return std::nullopt;

	const std::optional<uint32_t> width = parseNumber(text.substr(0, times));
	const std::optional<uint32_t> height = parseNumber(text.substr(times + 1));
	if (!width || !height)
		return std::nullopt;

	return Size(*width, *height);
}

} /* namespace libcamera::padwalk */
