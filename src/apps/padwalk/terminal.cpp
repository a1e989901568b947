/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Text for a terminal, which names from drivers and files cannot control
 */

#include "terminal.h"

#include <algorithm>
#include <errno.h>
#include <iostream>
#include <stdlib.h>
#include <unistd.h>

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
	const bool invalid = point < kLeast[length] || point > 0x10ffff ||
			     (point >= 0xd800 && point <= 0xdfff) ||
			     point == 0xfffe || point == 0xffff;
	const bool reorders = (point >= 0x2028 && point <= 0x202e) ||
			      (point >= 0x2066 && point <= 0x2069);
	return invalid || reorders ? 0 : length;
}

size_t columns(std::string_view text)
{
	return std::ranges::count_if(text, [](char c) { return (c & 0xc0) != 0x80; });
}

std::string styled(const std::string &text, Style style, int fd)
{
	const char *noColour = getenv("NO_COLOR");
	const char *term = getenv("TERM");
	if (style == Style::Plain || !isatty(fd) || (noColour && *noColour) ||
	    (term && std::string_view(term) == "dumb"))
		return text;

	constexpr const char *kCodes[] = { "0", "1", "32", "33", "31" };
	return concat("\033[", kCodes[static_cast<int>(style)], 'm', text, "\033[0m");
}

void printMessage(const char *label, Style style, std::string_view message)
{
	std::cout.flush();
	std::cerr << "padwalk: " << styled(label, style, STDERR_FILENO) << ' '
		  << printable(message) << '\n';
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
			constexpr std::string_view kDigits = "0123456789abcdef";
			const unsigned char byte = text[0];
			result += { '\\', 'x', kDigits[byte >> 4], kDigits[byte & 0xf] };
		}
		text.remove_prefix(std::max<size_t>(length, 1));
	}
	return result;
}

void printLine(std::string_view text, Style style)
{
	std::cout << styled(printable(text), style, STDOUT_FILENO) << '\n';
}

void warn(std::string_view message)
{
	printMessage("warning:", Style::Doubtful, message);
}

Exit fail(Exit code, std::string_view message)
{
	printMessage("error:", Style::Bad, message);
	return code;
}

Exit fail(const Error &error)
{
	switch (-error.code) {
	case EACCES:
	case EPERM:
		fail(Exit::Permission, error.message);
		printMessage("hint:", Style::Heading,
			     "join the group that owns the device ('sudo usermod -aG video $USER', "
			     "then log in again), or run as root");
		return Exit::Permission;
	case EBUSY:
		fail(Exit::Busy, error.message);
		printMessage("hint:", Style::Heading,
			     "stop the program that uses the camera; "
			     "'fuser -v /dev/media* /dev/video*' names it");
		return Exit::Busy;
	case ENODEV:
		return fail(Exit::NotFound, error.message);
	case EBADMSG:
		return fail(Exit::BadInput, error.message);
	default:
		return fail(Exit::Failure, error.message);
	}
}

Table::Table(std::vector<std::string> headings)
{
	add(std::move(headings), Style::Heading);
}

void Table::add(std::vector<std::string> cells, Style style)
{
	for (std::string &cell : cells)
		cell = printable(cell);
	while (!cells.empty() && cells.back().empty())
		cells.pop_back();
	rows_.push_back({ std::move(cells), style });
}

void Table::print(unsigned int indent) const
{
	std::vector<size_t> widths;
	for (const Row &row : rows_) {
		widths.resize(std::max(widths.size(), row.cells.size()));
		for (size_t i = 0; i < row.cells.size(); i++)
			widths[i] = std::max(widths[i], columns(row.cells[i]));
	}

	for (const Row &row : rows_) {
		std::cout << std::string(indent, ' ');
		for (size_t i = 0; i < row.cells.size(); i++) {
			const bool last = i + 1 == row.cells.size();
			const bool marked = last || row.style == Style::Heading;
			std::cout << styled(row.cells[i], marked ? row.style : Style::Plain, STDOUT_FILENO);
			if (!last)
				std::cout << std::string(widths[i] - columns(row.cells[i]) + 2, ' ');
		}
		std::cout << '\n';
	}
}

} /* namespace libcamera::padwalk */
