/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads text whose lines may have been broken or joined anywhere
 */

#include "apps/padwalk/dump/scanner.h"

#include <algorithm>

#include "apps/padwalk/dump/notation.h"

namespace libcamera::padwalk {

namespace {

/* Keeps the cost of looking ahead constant. */
constexpr size_t kLongestIndent = 64;

} /* namespace */

Scanner::Scanner(const std::vector<PastedLine> &lines)
{
	for (const PastedLine &line : lines) {
		starts_.push_back(text_.size());
		numbers_.push_back(line.number);

		size_t spaces = 0;
		for (char c : line.text) {
			spaces = c == ' ' ? spaces + 1 : 0;
			if (spaces <= kLongestIndent)
				text_ += c;
		}
		text_ += '\n';
	}
}

std::string_view Scanner::between(size_t from, size_t to) const
{
	return std::string_view(text_).substr(std::min(from, text_.size()), to - from);
}

size_t Scanner::afterSpace(size_t position) const
{
	return std::min(text_.find_first_not_of(" \n", position), text_.size());
}

bool Scanner::skipSpace()
{
	position_ = afterSpace(position_);
	while (const size_t length = controlSequenceLength(between(position_, text_.size())))
		position_ = afterSpace(position_ + length);

	return position_ < text_.size();
}

bool Scanner::accept(std::string_view literal)
{
	size_t position = position_;

	for (char c : literal) {
		if (c == ' ')
			continue;

		position = afterSpace(position);
		if (position == text_.size() || text_[position] != c)
			return false;
		position++;
	}

	position_ = position;
	return true;
}

std::optional<size_t> Scanner::acceptOneOf(std::span<const std::string_view> literals)
{
	const size_t start = position_;
	size_t end = start;
	std::optional<size_t> best;

	for (size_t i = 0; i < literals.size(); i++) {
		if (accept(literals[i]) && position_ > end) {
			end = position_;
			best = i;
		}
		position_ = start;
	}

	position_ = end;
	return best;
}

bool Scanner::endsWithin(std::string_view literal) const
{
	/* More than any literal, with white space and an ellipsis around it. */
	constexpr size_t kLongestRest = 4 * kLongestIndent;

	std::string_view rest = between(position_, lineEnd(position_));
	if (rest.size() > kLongestRest)
		return false;

	rest = rest.substr(0, rest.find_last_not_of(" .") + 1);
	rest.remove_prefix(std::min(rest.find_first_not_of(' '), rest.size()));
	return literal.starts_with(rest);
}

std::optional<uint32_t> Scanner::number()
{
	const size_t start = position_;
	std::string digits = run(kDigits);

	/* The rest of a wrapped number is not indented, and no word follows it. */
	if (!digits.empty() && text_[position_] == '\n') {
		const size_t end = text_.find_first_not_of(kDigits, position_ + 1);
		const std::string_view next = between(end, end + 2);
		if (end != std::string::npos && end > position_ + 1 &&
		    (next.find_first_of("\n]@x/,)") == 0 || next == " f" || next == " c" || next == " [" ||
		     next == ": "))
			digits += run(kDigits);
	}

	const std::optional<uint32_t> value = parseNumber(digits);
	if (!value)
		position_ = start;
	return value;
}

std::string Scanner::run(std::string_view characters, bool wrapped)
{
	std::string result;

	for (size_t i = afterSpace(position_); i < text_.size(); i++) {
		if (wrapped && text_[i] == '\n')
			continue;
		if (characters.find(text_[i]) == std::string_view::npos)
			break;

		result += text_[i];
		position_ = i + 1;
	}

	return result;
}

std::string_view Scanner::word()
{
	const size_t start = afterSpace(position_);
	position_ = std::min(text_.find_first_of(" \n", start), text_.size());
	return between(start, position_);
}

size_t Scanner::lineIndex(size_t position) const
{
	return std::ranges::upper_bound(starts_, position) - starts_.begin() - 1;
}

size_t Scanner::lineStart(size_t position) const
{
	return starts_[lineIndex(position)];
}

size_t Scanner::lineEnd(size_t position) const
{
	const size_t next = lineIndex(position) + 1;
	return std::max(position, (next < starts_.size() ? starts_[next] : text_.size()) - 1);
}

unsigned int Scanner::lineNumber(size_t position) const
{
	return numbers_[lineIndex(position)];
}

} /* namespace libcamera::padwalk */
