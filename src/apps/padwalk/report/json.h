/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A JSON value that is cheap to compile; json.cpp alone sees the library
 */

#pragma once

#include <concepts>
#include <initializer_list>
#include <optional>
#include <stdint.h>
#include <string>
#include <string_view>
#include <vector>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

/* A JSON value that is cheap to compile. */
class Json
{
public:
	enum class Type {
		Null,
		Boolean,
		Integer,
		Real,
		String,
		Array,
		Object,
	};

	struct Member;

	Json();
	Json(bool value);
	Json(double value);
	Json(std::string value);
	Json(const char *value);

	template<std::integral T>
	Json(T value) : Json(Type::Integer, static_cast<int64_t>(value))
	{
	}

	template<typename T>
	Json(const std::optional<T> &value) : Json(value ? Json(*value) : Json())
	{
	}

	/* Out of line, or every use would carry a copy of the recursion. */
	Json(const Json &other);
	Json(Json &&other) noexcept;
	Json &operator=(const Json &other);
	Json &operator=(Json &&other) noexcept;
	~Json();

	static Json object(std::initializer_list<Member> members = {});
	static Json array();

	template<typename Range, typename Convert>
	static Json array(const Range &range, const Convert &convert)
	{
		Json result = array();
		for (const auto &item : range)
			result.push(convert(item));
		return result;
	}

	template<typename Range>
	static Json array(const Range &range)
	{
		return array(range, [](const auto &item) { return Json(item); });
	}

	/* Fails with EBADMSG, naming the line. */
	static Result<Json> parse(std::string_view text);
	/* Pure ASCII. What is short stays on one line. */
	std::string text() const;

	Json &push(Json item);
	/* Members keep their order. */
	Json &add(std::string key, Json value);

	Type type() const { return type_; }
	int64_t integer() const { return integer_; }
	const std::string &string() const { return string_; }
	/* The elements of an array, or the values of an object. */
	const std::vector<Json> &items() const { return items_; }
	/* Null if this is no object or lacks the key. */
	const Json *find(std::string_view key) const;

private:
	Json(Type type, int64_t value);

	void write(std::string &out, std::optional<unsigned int> depth, size_t limit) const;

	Type type_ = Type::Null;
	int64_t integer_ = 0;
	double real_ = 0;
	std::string string_;
	std::vector<Json> items_;
	std::vector<std::string> keys_;
};

struct Json::Member {
	const char *key;
	Json value;
};

} /* namespace libcamera::padwalk */
