/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The values of controls, as people write them
 */

#include "padwalk/settings/control_text.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <errno.h>
#include <vector>

#include <libcamera/base/utils.h>

#include "padwalk/base/words.h"
#include "padwalk/compat/span.h"

namespace libcamera::padwalk {

namespace {

constexpr size_t kLongestArray = 16;

std::string shortName(const ControlId &id, const std::string &name)
{
	const auto isShared = [&](size_t length) {
		return std::ranges::all_of(id.enumerators(), [&](const auto &entry) {
			return entry.second.size() > length && entry.second.starts_with(name.substr(0, length));
		});
	};

	size_t start = 0;
	for (size_t i = 1; i < name.size() && isShared(i); i++) {
		if (name[i] >= 'A' && name[i] <= 'Z')
			start = i;
	}

	return name.substr(start);
}

Result<ControlValue> parseEnumerator(const ControlId &id, const std::string &word)
{
	std::vector<std::string> names;

	for (const auto &[value, name] : id.enumerators()) {
		names.push_back(shortName(id, name));
		if (word == lowerCase(names.back()) || word == lowerCase(name) || word == std::to_string(value))
			return ControlValue(value);
	}

	return failure(-EDOM, "one of ", utils::join(names, ", "));
}

Result<ControlValue> parseBoolean(const std::string &word)
{
	if (word == "true" || word == "on" || word == "yes" || word == "1")
		return ControlValue(true);
	if (word == "false" || word == "off" || word == "no" || word == "0")
		return ControlValue(false);

	return failure(-EDOM, "true or false");
}

/* Empty unless there are just \a count of them. */
template<typename T>
std::vector<T> parseNumbers(const std::string &text, size_t count)
{
	std::vector<T> numbers;

	for (const std::string &part : utils::split(text, ",")) {
		const std::string word = trimmed(part);
		const char *begin = word.data() + (word.starts_with('+') && !word.starts_with("+-"));
		const char *end = word.data() + word.size();

		T number = 0;
		const std::from_chars_result result = std::from_chars(begin, end, number);
		if (result.ec != std::errc() || result.ptr != end || !std::isfinite(static_cast<double>(number)))
			return {};
		numbers.push_back(number);
	}

	return numbers.size() == count ? numbers : std::vector<T>();
}

template<typename T>
Result<ControlValue> parseNumeric(const ControlId &id, const std::string &text)
{
	const char *kind = std::is_integral_v<T> ? "whole number" : "number";
	const std::vector<T> numbers = parseNumbers<T>(text, id.isArray() ? id.size() : 1);

	if (numbers.empty() && id.isArray())
		return failure(-EDOM, id.size(), ' ', kind, "s with commas between them");
	if (numbers.empty())
		return failure(-EDOM, "a ", kind, std::is_integral_v<T> ? "" : " such as 0.5");

	return id.isArray() ? ControlValue(Span<const T>(numbers)) : ControlValue(numbers[0]);
}

Result<ControlValue> parseRectangle(const std::string &text)
{
	const std::vector<int32_t> numbers = parseNumbers<int32_t>(text, 4);
	if (numbers.empty() || std::ranges::min(numbers) < 0)
		return failure(-EDOM, "a rectangle as X,Y,WIDTH,HEIGHT");

	return ControlValue(Rectangle(numbers[0], numbers[1], numbers[2], numbers[3]));
}

template<typename T>
std::string numbersText(const ControlValue &value)
{
	const auto text = [](T number) {
		char digits[64];
		return std::string(digits, std::to_chars(digits, digits + sizeof(digits), number).ptr);
	};

	return value.isArray() ? utils::join(value.get<Span<const T>>(), ",", text) : text(value.get<T>());
}

} /* namespace */

bool hasText(const ControlId &id)
{
	switch (id.type()) {
	case ControlTypeBool:
	case ControlTypeRectangle:
		return !id.isArray();
	case ControlTypeInteger32:
	case ControlTypeInteger64:
	case ControlTypeFloat:
		return !id.isArray() || (id.size() <= kLongestArray && id.enumerators().empty());
	default:
		return false;
	}
}

Result<ControlValue> parseControl(const ControlId &id, const std::string &text)
{
	const std::string word = lowerCase(trimmed(text));

	switch (id.type()) {
	case ControlTypeBool:
		return parseBoolean(word);
	case ControlTypeInteger32:
		return id.enumerators().empty() ? parseNumeric<int32_t>(id, word) : parseEnumerator(id, word);
	case ControlTypeInteger64:
		return parseNumeric<int64_t>(id, word);
	case ControlTypeFloat:
		return parseNumeric<float>(id, word);
	default:
		return parseRectangle(word);
	}
}

std::string controlText(const ControlId &id, const ControlValue &value)
{
	switch (value.type()) {
	case ControlTypeBool:
		return value.get<bool>() ? "true" : "false";
	case ControlTypeInteger32:
		if (!value.isArray() && id.enumerators().contains(value.get<int32_t>()))
			return shortName(id, id.enumerators().at(value.get<int32_t>()));
		return numbersText<int32_t>(value);
	case ControlTypeInteger64:
		return numbersText<int64_t>(value);
	case ControlTypeFloat:
		return numbersText<float>(value);
	case ControlTypeRectangle: {
		const Rectangle area = value.get<Rectangle>();
		return concat(area.x, ',', area.y, ',', area.width, ',', area.height);
	}
	default:
		return {};
	}
}

} /* namespace libcamera::padwalk */
