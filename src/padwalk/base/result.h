/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A value, or the reason why there is none
 */

#pragma once

#include <optional>
#include <sstream>
#include <string.h>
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

/* A value, or the reason why there is none. */
template<typename T>
class [[nodiscard]] Result
{
public:
	Result(T value) : value_(std::move(value)) {}
	Result(Error error) : error_(std::move(error)) {}

	/* As for a std::optional. */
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

/*
 * Success, or the reason for a failure. It does not convert to bool, so that it
 * cannot be taken for an errno value, which is true on failure.
 */
class [[nodiscard]] Status
{
public:
	Status() = default;
	Status(Error error) : error_(std::move(error)) {}

	bool ok() const { return !error_.code; }

	const Error &error() const { return error_; }
	int code() const { return error_.code; }

private:
	Error error_;
};

/* For a call to libcamera that returned \a ret. The \a parts say what failed. */
template<typename... Parts>
Status fromErrno(int ret, const Parts &...parts)
{
	return ret < 0 ? failure(ret, parts..., ": ", strerror(-ret)) : Status();
}

} /* namespace libcamera::padwalk */
