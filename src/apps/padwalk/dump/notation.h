/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Formats in media-ctl's notation
 */

#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "padwalk/base/formats.h"

namespace libcamera::padwalk {

/* One of the "key:value" properties that describe colours. */
struct ColourProperty {
	std::string_view key;
	/* Indexed by the V4L2 value; empty where media-ctl has no name. */
	std::span<const std::string_view> names;
	uint32_t Colorimetry::*member;

	/* Empty for a value without a name. */
	std::string_view nameIn(const Colorimetry &colorimetry) const;
};

std::span<const ColourProperty> colourProperties();

/* Also takes the short names of media-ctl before 1.10, such as "UYVY2X8". */
std::optional<uint32_t> busCodeFromAnyName(const std::string &name);

/* "YUYV", "Y10" or "Y16-BE", or the number in hexadecimal. */
std::string fourccName(uint32_t fourcc);
std::optional<uint32_t> fourccFromName(std::string_view name);

/* Decimal, or hexadecimal after "0x". */
std::optional<uint32_t> parseNumber(std::string_view text);
/* "640x480" */
std::optional<Size> parseSize(std::string_view text);

} /* namespace libcamera::padwalk */
