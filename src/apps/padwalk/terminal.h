/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Text for a terminal, which names from drivers and files cannot control
 */

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "padwalk/base/result.h"

#include "command.h"

namespace libcamera::padwalk {

enum class Style {
	Plain,
	Heading,
	Good,
	Warning,
	Bad,
};

/* All of these make their text printable. */
void printLine(std::string_view text = {}, Style style = Style::Plain);
void warn(std::string_view message);
Exit fail(Exit code, std::string_view message);
/*
 * Chooses the exit code by the errno value, and says what to do about it. EDOM
 * stands for bad usage, and ERANGE for a request that the camera cannot serve.
 */
Exit fail(const Error &error);

/* Shows what is going on, in one line of a terminal; empty to clear it. */
void showProgress(std::string_view text);

/* Lays text out in columns. */
class Table
{
public:
	Table(std::vector<std::string> headings);

	/* The \a style is that of the last cell. */
	void add(std::vector<std::string> cells, Style style = Style::Plain);
	void print(unsigned int indent = 0) const;

private:
	struct Row {
		std::vector<std::string> cells;
		Style style;
	};

	std::vector<Row> rows_;
};

} /* namespace libcamera::padwalk */
