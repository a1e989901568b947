/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Undoes what mail, forums and terminals do to pasted text
 */

#include "apps/padwalk/dump/paste.h"

#include <algorithm>
#include <optional>
#include <span>

#include "apps/padwalk/dump/notation.h"
#include "apps/padwalk/dump/scanner.h"
#include "apps/padwalk/dump/text.h"

namespace libcamera::padwalk {

namespace {

using Lines = std::vector<PastedLine>;
using Replacement = std::pair<std::string_view, std::string_view>;

/* clang-format off */
constexpr Replacement kTypography[] = {
	{ "\u00c2\u00a0", " " }, { "\u00a0", " " }, { "\u2002", " " }, { "\u2003", " " },
	{ "\u2007", " " }, { "\u2009", " " }, { "\u202f", " " }, { "\u3000", " " },
	{ "\u200b", "" }, { "\u00ad", "" }, { "\u2060", "" }, { "\ufeff", "" },
	{ "\u201c", "\"" }, { "\u201d", "\"" }, { "\u201e", "\"" }, { "\u2033", "\"" },
	{ "\u2018", "'" }, { "\u2019", "'" }, { "\u2022", "-" }, { "\u2010", "-" },
	{ "\u2011", "-" }, { "\u2013", "-" }, { "\u2014", "-" }, { "\u2212", "-" },
	{ "\u2192", "->" }, { "\u2190", "<-" }, { "\u00d7", "x" }, { "\u2026", "..." },
	{ "\t", " " }, { "\f", " " }, { "\v", " " }, { "\x1a", "" }, { { "\0", 1 }, "" },
};

constexpr Replacement kHtml[] = {
	{ "&quot;", "\"" }, { "&#34;", "\"" }, { "&#39;", "'" }, { "&#x27;", "'" },
	{ "&lt;", "<" }, { "&gt;", ">" }, { "&nbsp;", " " }, { "&#160;", " " }, { "&amp;", "&" },
	{ "<br>", " " }, { "<br/>", " " }, { "<br />", " " }, { "<pre>", "" }, { "</pre>", "" },
	{ "<code>", "" }, { "</code>", "" }, { "<p>", "" }, { "</p>", "" },
};

constexpr Replacement kMarkdown[] = {
	{ "\\[", "[" }, { "\\]", "]" }, { "\\_", "_" }, { "\\-", "-" }, { "\\<", "<" },
	{ "\\>", ">" }, { "\\(", "(" }, { "\\)", ")" }, { "\\.", "." }, { "\\\"", "\"" },
};
/* clang-format on */

bool isDigit(char c)
{
	return c >= '0' && c <= '9';
}

size_t skip(std::string_view text, size_t position, std::string_view characters)
{
	return std::min(text.find_first_not_of(characters, position), text.size());
}

bool anyHolds(const Lines &lines, std::initializer_list<std::string_view> signs)
{
	return std::ranges::any_of(lines, [&](const PastedLine &line) {
		return std::ranges::any_of(signs,
					   [&](std::string_view sign) { return line.text.find(sign) != kNowhere; });
	});
}

void replaceAll(Lines &lines, std::span<const Replacement> replacements)
{
	std::string starts;
	for (const Replacement &replacement : replacements)
		starts += replacement.first[0];

	for (PastedLine &line : lines) {
		std::string result;
		std::string_view rest = line.text;

		for (size_t at; (at = rest.find_first_of(starts)) != kNowhere;) {
			result += rest.substr(0, at);
			rest.remove_prefix(at);

			const auto match = std::ranges::find_if(
				replacements, [&](const Replacement &r) { return rest.starts_with(r.first); });
			const bool found = match != replacements.end();
			result += found ? match->second : rest.substr(0, 1);
			rest.remove_prefix(found ? match->first.size() : 1);
		}

		result += rest;
		line.text = std::move(result);
	}
}

Lines splitLines(std::string_view text)
{
	Lines lines;

	for (unsigned int number = 1; !text.empty(); number++) {
		const size_t end = std::min(text.find_first_of("\r\n"), text.size());
		if (end)
			lines.push_back({ number, std::string(text.substr(0, end)) });
		text.remove_prefix(end);

		/* Serial consoles log more than one return before a line feed. */
		const size_t feed = skip(text.substr(0, 4), 0, "\r");
		text.remove_prefix(feed < text.size() && text[feed] == '\n' ? feed + 1 : !text.empty());
	}

	return lines;
}

size_t quotingLength(std::string_view text)
{
	const size_t last = text.substr(0, skip(text, 0, ">| \t")).find_last_of(">|");
	if (last == kNowhere)
		return 0;

	return last + 1 + text.substr(last + 1).starts_with(' ');
}

bool endsInSoftBreak(const PastedLine &line)
{
	return line.text.ends_with('=') && !line.text.ends_with("==");
}

Lines decodeQuotedPrintable(const Lines &lines)
{
	Lines joined;
	for (const PastedLine &line : lines) {
		if (joined.empty() || !endsInSoftBreak(joined.back())) {
			joined.push_back(line);
			continue;
		}

		/* A '>' after the break may be the tip of an arrow. */
		std::string &text = joined.back().text;
		text.pop_back();
		const bool quoted = text.starts_with('>') && !text.ends_with('-');
		text += line.text.substr(quoted ? quotingLength(line.text) : 0);
	}

	for (PastedLine &line : joined) {
		std::string result;
		for (size_t i = 0; i < line.text.size(); i++) {
			std::optional<uint32_t> byte;
			if (line.text[i] == '=' && i + 2 < line.text.size())
				byte = parseNumber("0x" + line.text.substr(i + 1, 2));

			result += byte ? static_cast<char>(*byte) : line.text[i];
			i += byte ? 2 : 0;
		}

		std::ranges::replace_if(result, [](char c) { return c == '\r' || c == '\n'; }, ' ');
		line.text = std::move(result);
	}

	return joined;
}

/* Sequences in the middle of a line alone may be part of an entity's name. */
void removeColours(std::string &text)
{
	const std::string_view view = text;
	const size_t last = view.rfind('\033');
	if (last == kNowhere ||
	    (view[skip(view, 0, " ")] != '\033' && last + controlSequenceLength(view.substr(last)) != view.size()))
		return;

	std::string result;
	for (size_t i = 0; i < view.size();) {
		const size_t length = controlSequenceLength(view.substr(i));
		if (!length)
			result += view[i];
		i += std::max<size_t>(length, 1);
	}
	text = std::move(result);
}

/* How much of \a text is like \a model, but for its numbers and its spacing. */
std::optional<size_t> matchShape(std::string_view model, std::string_view text)
{
	size_t position = 0;

	for (size_t i = skip(model, 0, " "); i < model.size(); i = skip(model, i, " ")) {
		position = skip(text, position, " ");
		if (position == text.size())
			return std::nullopt;

		if (isDigit(model[i]) && isDigit(text[position])) {
			i = skip(model, i, kDigits);
			position = skip(text, position, kDigits);
		} else if (model[i++] != text[position++]) {
			return std::nullopt;
		}
	}

	return position;
}

/*
 * Removes what stands before an entity and the lines around it alike: time
 * stamps, line numbers, the marks of a patch or a comment.
 */
void removePrefixes(Lines &lines)
{
	constexpr size_t kLongestPrefix = 80;
	constexpr size_t kMostPrefixes = 16;
	std::vector<std::string> prefixes;

	for (size_t i = 0; i + 1 < lines.size() && prefixes.size() < kMostPrefixes; i++) {
		const std::string_view text = lines[i].text;
		const size_t length = text.find("- entity ");
		if (length > kLongestPrefix || skip(text, 0, " ") == length)
			continue;

		const std::string_view prefix = text.substr(0, length);
		const auto isKnown = [&](const std::string &known) { return !!matchShape(known, prefix); };
		if (matchShape(prefix, lines[i + 1].text) && std::ranges::none_of(prefixes, isKnown))
			prefixes.emplace_back(prefix);
	}

	for (PastedLine &line : lines) {
		for (const std::string &prefix : prefixes) {
			if (const std::optional<size_t> length = matchShape(prefix, line.text)) {
				line.text.erase(0, *length);
				break;
			}
		}
	}
}

/* A console prints these wherever its cursor is, and ends the line. */
size_t kernelMessageStart(std::string_view view)
{
	for (size_t at = view.find('['); at != kNowhere; at = view.find('[', at + 1)) {
		if (matchShape("[0.0]", view.substr(at, 24))) {
			const bool hasLevel = at >= 3 && matchShape("<0>", view.substr(at - 3, 3));
			return hasLevel ? at - 3 : at;
		}
	}

	const size_t clock = view.find(':');
	const bool isDated =
		clock != kNowhere && clock > 0 && clock < 24 && matchShape("0:0:0", view.substr(clock - 1));
	return isDated && (view[skip(view, 0, " ")] == '[' || view.find(" kernel: ") != kNowhere) ? 0 : kNowhere;
}

} /* namespace */

size_t controlSequenceLength(std::string_view text)
{
	if (!text.starts_with("\033["))
		return 0;

	const size_t end = skip(text.substr(0, 32), 2, "0123456789;?");
	return end < text.size() && text[end] >= '@' && text[end] <= '~' ? end + 1 : 0;
}

Paste cleanPaste(std::string_view bytes)
{
	Lines lines = splitLines(fromWideText(bytes));

	if (std::ranges::any_of(lines, endsInSoftBreak) || anyHolds(lines, { "=20", "=09", "=3D", "=A0", "=0D" }))
		lines = decodeQuotedPrintable(lines);

	for (PastedLine &line : lines)
		line.text = repairUtf8(line.text);

	if (anyHolds(lines, { "-&gt;", "&lt;-", "]<br", ")<br" }))
		replaceAll(lines, kHtml);
	if (anyHolds(lines, { "\\[ENABLED", "\\[fmt", "\\[stream", "\\[\\]" }))
		replaceAll(lines, kMarkdown);
	replaceAll(lines, kTypography);

	bool inArrow = false;
	for (PastedLine &line : lines) {
		removeColours(line.text);

		const size_t quoting = inArrow ? 0 : quotingLength(line.text);
		inArrow = !quoting && line.text.ends_with(" -");
		line.text.erase(0, quoting);
	}

	const auto isBlank = [](const PastedLine &line) { return line.text.find_first_not_of(' ') == kNowhere; };

	std::erase_if(lines, isBlank);
	removePrefixes(lines);
	Lines messages;
	for (PastedLine &line : lines) {
		const size_t start = kernelMessageStart(line.text);
		if (start != kNowhere) {
			messages.push_back({ line.number, line.text.substr(start) });
			line.text.erase(start);
		}
	}

	std::erase_if(lines, isBlank);
	return { std::move(lines), std::move(messages) };
}

} /* namespace libcamera::padwalk */
