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

#include "padwalk/base/printable.h"

namespace libcamera::padwalk {

namespace {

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
	std::cerr << "padwalk: " << styled(label, style, STDERR_FILENO) << ' ' << printable(message) << '\n';
}

} /* namespace */

void printLine(std::string_view text, Style style)
{
	std::cout << styled(printable(text), style, STDOUT_FILENO) << '\n';
}

void warn(std::string_view message)
{
	printMessage("warning:", Style::Warning, message);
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
	case EDOM:
		return fail(Exit::Usage, error.message);
	case ERANGE:
		return fail(Exit::Refused, error.message);
	case ENODEV:
		return fail(Exit::NotFound, error.message);
	case EBADMSG:
		return fail(Exit::BadInput, error.message);
	default:
		return fail(Exit::Failure, error.message);
	}
}

void showProgress(std::string_view text)
{
	std::cout.flush();
	if (isatty(STDERR_FILENO))
		std::cerr << "\r\033[K" << printable(text);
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
