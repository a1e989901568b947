/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The character encodings that files come in
 */

#include "apps/padwalk/dump/text.h"

#include <algorithm>
#include <array>

namespace libcamera::padwalk {

namespace {

constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";

struct WideEncoding {
	size_t width;
	bool bigEndian;

	char32_t unit(std::string_view bytes, size_t index) const
	{
		char32_t value = 0;
		for (size_t i = 0; i < width; i++)
			value = value << 8 |
				static_cast<unsigned char>(bytes[index * width + (bigEndian ? i : width - 1 - i)]);
		return value;
	}

	/* Without a byte-order mark, the zero bytes of ASCII characters show the encoding. */
	bool matches(std::string_view bytes) const
	{
		const size_t units = std::min<size_t>(bytes.size() / width, 256);
		if (units && unit(bytes, 0) == 0xfeff)
			return true;

		size_t ascii = 0;
		for (size_t i = 0; i < units; i++)
			ascii += unit(bytes, i) > 0 && unit(bytes, i) < 0x80;
		return ascii > units / 2;
	}

	std::string decode(std::string_view bytes) const
	{
		std::string text;
		const size_t units = bytes.size() / width;

		for (size_t i = 0; i < units; i++) {
			char32_t point = unit(bytes, i);
			if (point >> 10 == 0xd800 >> 10 && i + 1 < units && unit(bytes, i + 1) >> 10 == 0xdc00 >> 10)
				point = 0x10000 + ((point & 0x3ff) << 10 | (unit(bytes, ++i) & 0x3ff));
			appendUtf8(text, point);
		}

		return text;
	}
};

size_t sequenceLength(std::string_view bytes)
{
	const unsigned char lead = bytes[0];
	if (lead < 0x80)
		return 1;
	if (lead < 0xc2 || lead > 0xf4)
		return 0;

	const size_t length = lead < 0xe0 ? 2 : (lead < 0xf0 ? 3 : 4);
	const auto continues = [](char c) { return (c & 0xc0) == 0x80; };
	return bytes.size() >= length && std::ranges::all_of(bytes.substr(1, length - 1), continues) ? length : 0;
}

/* The punctuation that Windows-1252 adds to Latin-1. */
char32_t fromWindows1252(unsigned char byte)
{
	constexpr std::array<char32_t, 7> kPunctuation = { 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014 };

	if (byte == 0x85)
		return 0x2026;
	return byte >= 0x91 && byte <= 0x97 ? kPunctuation[byte - 0x91] : byte;
}

} /* namespace */

void appendUtf8(std::string &text, char32_t point)
{
	if (point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff))
		point = 0xfffd;

	if (point < 0x80) {
		text += static_cast<char>(point);
		return;
	}

	unsigned int tail = point < 0x800 ? 1 : (point < 0x10000 ? 2 : 3);
	text += static_cast<char>(0xff80 >> tail | point >> (6 * tail));
	while (tail--)
		text += static_cast<char>(0x80 | (point >> (6 * tail) & 0x3f));
}

std::string fromWideText(std::string_view bytes)
{
	/* The mark of UTF-32 starts with that of UTF-16. */
	constexpr WideEncoding kEncodings[] = { { 4, false }, { 4, true }, { 2, false }, { 2, true } };

	const auto *wide =
		std::ranges::find_if(kEncodings, [&](const WideEncoding &encoding) { return encoding.matches(bytes); });

	std::string text = wide != std::end(kEncodings) ? wide->decode(bytes) : std::string(bytes);
	if (text.starts_with(kByteOrderMark))
		text.erase(0, kByteOrderMark.size());
	return text;
}

std::string repairUtf8(std::string_view bytes)
{
	std::string text;

	while (!bytes.empty()) {
		const size_t length = sequenceLength(bytes);
		if (length)
			text += bytes.substr(0, length);
		else
			appendUtf8(text, fromWindows1252(bytes[0]));
		bytes.remove_prefix(std::max<size_t>(length, 1));
	}

	return text;
}

} /* namespace libcamera::padwalk */
