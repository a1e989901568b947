/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A value, or the reason why there is none
 */

#pragma once

#include <optional>
#include <sstream>
#include <string>
#include <utility>

namespace libcamera::padwalk {

struct Error {
	/* A negative errno value. */
	int code = 0;
	std::string message;
};

template<typename... Parts>
std::string concat(const Parts &...parts)
{
	std::ostringstream text;
	(text << ... << parts);
	return text.str();
}

template<typename... Parts>
Error failure(int code, const Parts &...parts)
{
	return { code, concat(parts...) };
}

template<typename T>
class [[nodiscard]] Result
{
public:
	Result(T value)
		: value_(std::move(value)) {}
	Result(Error error)
		: error_(std::move(error)) {}

	explicit operator bool() const { return value_.has_value(); }

	T &operator*() { return *value_; }
	const T &operator*() const { return *value_; }
	T *operator->() { return &*value_; }
	const T *operator->() const { return &*value_; }

	const Error &error() const { return error_; }
	/* Zero on success. */
	int code() const { return error_.code; }

private:
	std::optional<T> value_;
	Error error_;
};

/* Success, or the reason for a failure. */
class [[nodiscard]] Status
{
public:
	Status() = default;
	Status(Error error)
		: error_(std::move(error)) {}

	explicit operator bool() const { return !error_.code; }

	const Error &error() const { return error_; }
	int code() const { return error_.code; }

private:
	Error error_;
};

} /* namespace libcamera::padwalk */
