/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Text from drivers and files, made safe to show
 */

#include "padwalk/base/printable.h"

#include <algorithm>

namespace libcamera::padwalk {

namespace {

/* The length of the harmless UTF-8 character that starts \a text, or zero. */
size_t harmlessLength(std::string_view text)
{
	const unsigned char lead = text[0];
	if (lead < 0x80)
		return lead >= 0x20 && lead != 0x7f;
	if (lead < 0xc2 || lead > 0xf4)
		return 0;

	const size_t length = lead < 0xe0 ? 2 : (lead < 0xf0 ? 3 : 4);
	if (text.size() < length)
		return 0;

	char32_t point = lead & (0x7f >> length);
	for (const unsigned char next : text.substr(1, length - 1)) {
		if ((next & 0xc0) != 0x80)
			return 0;
		point = point << 6 | (next & 0x3f);
	}

	/* The least value of two bytes leaves out the C1 controls. */
	constexpr char32_t kLeast[] = { 0, 0, 0xa0, 0x800, 0x10000 };
	const bool invalid = point < kLeast[length] || point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff) ||
			     point == 0xfffe || point == 0xffff;
	const bool reorders = (point >= 0x2028 && point <= 0x202e) || (point >= 0x2066 && point <= 0x2069);
	return invalid || reorders ? 0 : length;
}

} /* namespace */

std::string printable(std::string_view text)
{
	std::string result;
	while (!text.empty()) {
		const size_t length = harmlessLength(text);
		if (length) {
			result += text.substr(0, length);
		} else {
			constexpr std::string_view kHexadecimal = "0123456789abcdef";
			const unsigned char byte = text[0];
			result += { '\\', 'x', kHexadecimal[byte >> 4], kHexadecimal[byte & 0xf] };
		}
		text.remove_prefix(std::max<size_t>(length, 1));
	}
	return result;
}

} /* namespace libcamera::padwalk */
