/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads text whose lines may have been broken or joined anywhere
 */

#pragma once

#include <optional>
#include <span>
#include <stdint.h>
#include <string>
#include <string_view>
#include <vector>

#include "apps/padwalk/dump/paste.h"

namespace libcamera::padwalk {

inline constexpr size_t kNowhere = std::string_view::npos;
inline constexpr std::string_view kDigits = "0123456789";

/* Takes words and numbers from a line of text. Nothing is consumed unless it matches. */
class Scanner
{
public:
	explicit Scanner(const std::vector<PastedLine> &lines);

	size_t position() const { return position_; }
	void seek(size_t position) { position_ = position; }
	std::string_view between(size_t from, size_t to) const;

	/* Returns false at the end of the text. */
	bool skipSpace();

	/* White space, in the text as in the \a literal, does not count. */
	bool accept(std::string_view literal);
	/* The index of the longest of the \a literals that follows. */
	std::optional<size_t> acceptOneOf(std::span<const std::string_view> literals);
	/* Whether the line ends before the \a literal does, having matched so far. */
	bool endsWithin(std::string_view literal) const;

	std::optional<uint32_t> number();
	/* The run of \a characters that follows; with \a wrapped, over line ends. */
	std::string run(std::string_view characters, bool wrapped = false);
	/* Up to the next white space. */
	std::string_view word();

	size_t lineStart(size_t position) const;
	size_t lineEnd(size_t position) const;
	unsigned int lineNumber(size_t position) const;

private:
	size_t afterSpace(size_t position) const;
	size_t lineIndex(size_t position) const;

	/* Every line ends in a line feed. */
	std::string text_;
	std::vector<size_t> starts_;
	std::vector<unsigned int> numbers_;
	size_t position_ = 0;
};

} /* namespace libcamera::padwalk */
