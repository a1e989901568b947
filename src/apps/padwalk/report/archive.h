/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Plain values to JSON and back, from one list of their fields
 */

#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "apps/padwalk/report/json.h"

namespace libcamera::padwalk::archive {

/*
 * Says how a T is stored, through one of:
 * - fields(io, value), which calls io(key, member) for each member;
 * - encode(value) and decode(json), which returns an optional;
 * - kNames, for an enumeration that counts from zero.
 */
template<typename T>
struct Layout;

/* Stores a member by another Layout than that of its own type. */
template<typename Tag, typename T>
struct As {
	T &value;
};

template<typename Tag, typename T>
As<Tag, T> as(T &value)
{
	return { value };
}

/* A member that older reports lack. It is left out while it has its default value. */
template<typename T>
struct Added {
	T &value;
};

template<typename T>
Added<T> added(T &value)
{
	return { value };
}

template<typename T>
concept List = std::is_same_v<T, std::vector<typename T::value_type>>;
template<typename T>
concept Map = requires { typename T::mapped_type; };
template<typename T>
concept Optional = std::is_same_v<T, std::optional<typename T::value_type>>;

template<typename T>
Json encode(const T &value);

/* Turns a plain value into JSON, by the list of its fields. */
class Writer
{
public:
	/* What is unset or empty is left out. */
	template<typename T>
	void operator()(const char *key, const T &value)
	{
		if constexpr (Optional<T>) {
			if (value)
				object.add(key, encode(*value));
		} else if constexpr (List<T> || Map<T>) {
			if (!value.empty())
				object.add(key, encode(value));
		} else {
			object.add(key, encode(value));
		}
	}

	template<typename Tag, typename T>
	void operator()(const char *key, As<Tag, T> member)
	{
		object.add(key, Layout<Tag>::encode(member.value));
	}

	template<typename T>
	void operator()(const char *key, Added<T> member)
	{
		if (member.value != std::remove_const_t<T>())
			(*this)(key, member.value);
	}

	Json object = Json::object();
};

template<typename T>
Json encode(const T &value)
{
	if constexpr (std::is_integral_v<T> || std::is_same_v<T, std::string>) {
		return value;
	} else if constexpr (List<T>) {
		return Json::array(value, [](const auto &item) { return encode(item); });
	} else if constexpr (Map<T>) {
		return Json::array(value, [](const auto &entry) {
			return Json::object({ { "at", encode(entry.first) }, { "is", encode(entry.second) } });
		});
	} else if constexpr (requires { Layout<T>::kNames; }) {
		return Layout<T>::kNames[static_cast<size_t>(value)];
	} else if constexpr (requires { Layout<T>::encode(value); }) {
		return Layout<T>::encode(value);
	} else {
		Writer writer;
		Layout<T>::fields(writer, value);
		return std::move(writer.object);
	}
}

/* On failure, \a where is the way from \a json to the bad value: ".links[2].sink". */
template<typename T>
bool decode(const Json &json, T &value, std::string &where);

/* Fills a plain value from JSON, by the list of its fields. */
class Reader
{
public:
	Reader(const Json &object, std::string &where)
		: good(object.type() == Json::Type::Object), object_(object), where_(where)
	{
	}

	template<typename T>
	void operator()(const char *key, T &value)
	{
		const Json *member = object_.find(key);
		if (!good)
			return;

		if constexpr (Optional<T>)
			note(key, !member || decode(*member, value.emplace(), where_));
		else
			note(key, member ? decode(*member, value, where_) : List<T> || Map<T>);
	}

	template<typename Tag, typename T>
	void operator()(const char *key, As<Tag, T> member)
	{
		const Json *json = object_.find(key);
		const std::optional<T> value = json ? Layout<Tag>::decode(*json) : std::nullopt;
		if (value)
			member.value = *value;
		if (good)
			note(key, value.has_value());
	}

	template<typename T>
	void operator()(const char *key, Added<T> member)
	{
		if (object_.find(key))
			(*this)(key, member.value);
	}

	bool good;

private:
	void note(const char *key, bool success)
	{
		good = success;
		if (!success)
			where_ = std::string(".") + key + where_;
	}

	const Json &object_;
	std::string &where_;
};

template<typename T>
bool decodeItem(const Json &json, T &container, std::string &where)
{
	if constexpr (List<T>) {
		return decode(json, container.emplace_back(), where);
	} else {
		typename T::key_type key = {};
		Reader reader(json, where);
		reader("at", key);
		reader("is", container[key]);
		return reader.good;
	}
}

template<typename T>
bool decode(const Json &json, T &value, std::string &where)
{
	if constexpr (std::is_same_v<T, bool>) {
		value = json.integer();
		return json.type() == Json::Type::Boolean;
	} else if constexpr (std::is_integral_v<T>) {
		value = static_cast<T>(json.integer());
		return json.type() == Json::Type::Integer && std::in_range<T>(json.integer());
	} else if constexpr (std::is_same_v<T, std::string>) {
		value = json.string();
		return json.type() == Json::Type::String;
	} else if constexpr (List<T> || Map<T>) {
		for (size_t i = 0; i < json.items().size(); i++) {
			if (!decodeItem(json.items()[i], value, where)) {
				where = '[' + std::to_string(i) + ']' + where;
				return false;
			}
		}
		return json.type() == Json::Type::Array;
	} else if constexpr (requires { Layout<T>::kNames; }) {
		const auto name = std::ranges::find(Layout<T>::kNames, json.string());
		const bool known = name != std::end(Layout<T>::kNames);
		value = static_cast<T>(known ? name - std::begin(Layout<T>::kNames) : 0);
		return known;
	} else if constexpr (requires { Layout<T>::decode(json); }) {
		const std::optional<T> result = Layout<T>::decode(json);
		value = result.value_or(T());
		return result.has_value();
	} else {
		Reader reader(json, where);
		Layout<T>::fields(reader, value);
		return reader.good;
	}
}

} /* namespace libcamera::padwalk::archive */
