/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Undoes what mail, forums and terminals do to pasted text
 */

#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace libcamera::padwalk {

struct PastedLine {
	/* In the file, from one. */
	unsigned int number = 0;
	std::string text;
};

/* Without blank lines. Wrapped ones stay apart. */
struct Paste {
	std::vector<PastedLine> lines;
	/* Those that bear a time, taken out of the lines. */
	std::vector<PastedLine> kernelMessages;
};

Paste cleanPaste(std::string_view bytes);

/* The length of the terminal control sequence that starts \a text, or zero. */
size_t controlSequenceLength(std::string_view text);

} /* namespace libcamera::padwalk */
