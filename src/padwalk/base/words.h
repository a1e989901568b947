/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Words as people type them
 */

#pragma once

#include <algorithm>
#include <string>

namespace libcamera::padwalk {

/* Of ASCII alone, whatever the host's locale. */
inline std::string lowerCase(std::string text)
{
	std::ranges::transform(text, text.begin(), [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; });
	return text;
}

inline std::string trimmed(const std::string &text)
{
	const size_t first = text.find_first_not_of(" \t");
	return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

} /* namespace libcamera::padwalk */
