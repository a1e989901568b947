/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A JSON value that is cheap to compile; json.cpp alone sees the library
 */

#include "apps/padwalk/report/json.h"

#include <algorithm>
#include <errno.h>

#include <nlohmann/json.hpp>

namespace libcamera::padwalk {

namespace {

constexpr size_t kDeepest = 32;
constexpr size_t kMostValues = 4000000;
constexpr size_t kLineLength = 160;

std::string scalar(const nlohmann::json &value)
{
	return value.dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
}

/* Makes a Json of the library's parser events. */
class Builder : public nlohmann::json_sax<nlohmann::json>
{
public:
	bool null() override { return place({}); }
	bool boolean(bool value) override { return place(value); }
	bool number_integer(int64_t value) override { return place(value); }
	bool number_float(double value, const std::string &) override { return place(value); }
	bool string(std::string &value) override { return place(std::move(value)); }
	bool binary(binary_t &) override { return false; }
	bool start_object(size_t) override { return place(Json::object()); }
	bool start_array(size_t) override { return place(Json::array()); }
	bool end_object() override { return end_array(); }

	bool number_unsigned(uint64_t value) override
	{
		return value > INT64_MAX ? place(static_cast<double>(value)) : place(value);
	}

	bool key(std::string &value) override
	{
		key_ = std::move(value);
		return true;
	}

	bool end_array() override
	{
		open_.pop_back();
		return true;
	}

	bool parse_error(size_t, const std::string &, const nlohmann::json::exception &error) override
	{
		/* Drop the library's error number, and the bulk of a long token. */
		const std::string_view message = error.what();
		problem = message.substr(message.find(' ') + 1, 200);
		return false;
	}

	Json root;
	std::string problem = "the JSON is too large or too deeply nested";

private:
	bool place(Json value)
	{
		Json *placed = &root;
		if (open_.empty())
			root = std::move(value);
		else if (open_.back()->type() == Json::Type::Array)
			placed = &open_.back()->push(std::move(value));
		else
			placed = &open_.back()->add(std::move(key_), std::move(value));

		if (placed->type() == Json::Type::Array || placed->type() == Json::Type::Object)
			open_.push_back(placed);
		return open_.size() <= kDeepest && ++values_ <= kMostValues;
	}

	std::vector<Json *> open_;
	std::string key_;
	size_t values_ = 0;
};

} /* namespace */

Json::Json() = default;
Json::Json(const Json &other) = default;
Json::Json(Json &&other) noexcept = default;
Json &Json::operator=(const Json &other) = default;
Json &Json::operator=(Json &&other) noexcept = default;
Json::~Json() = default;

Json::Json(Type type, int64_t value) : type_(type), integer_(value)
{
}

Json::Json(bool value) : Json(Type::Boolean, value)
{
}

Json::Json(double value) : type_(Type::Real), real_(value)
{
}

Json::Json(std::string value) : type_(Type::String), string_(std::move(value))
{
}

Json::Json(const char *value) : Json(std::string(value))
{
}

Json Json::object(std::initializer_list<Member> members)
{
	Json result(Type::Object, 0);
	for (const Member &member : members)
		result.add(member.key, member.value);
	return result;
}

Json Json::array()
{
	return { Type::Array, 0 };
}

Json &Json::push(Json item)
{
	return items_.emplace_back(std::move(item));
}

Json &Json::add(std::string key, Json value)
{
	keys_.push_back(std::move(key));
	return push(std::move(value));
}

const Json *Json::find(std::string_view key) const
{
	const auto found = std::ranges::find(keys_, key);
	return found != keys_.end() ? &items_[found - keys_.begin()] : nullptr;
}

Result<Json> Json::parse(std::string_view text)
{
	Builder builder;
	if (!nlohmann::json::sax_parse(text.begin(), text.end(), &builder))
		return failure(-EBADMSG, builder.problem);

	return std::move(builder.root);
}

/* Without a \a depth, writes one line and gives up once \a out is past the \a limit. */
void Json::write(std::string &out, std::optional<unsigned int> depth, size_t limit) const
{
	switch (type_) {
	case Type::Null:
		out += "null";
		return;
	case Type::Boolean:
		out += integer_ ? "true" : "false";
		return;
	case Type::Integer:
		out += std::to_string(integer_);
		return;
	case Type::Real:
		out += scalar(real_);
		return;
	case Type::String:
		out += scalar(string_);
		return;
	case Type::Array:
	case Type::Object:
		break;
	}

	if (depth) {
		std::string line;
		write(line, std::nullopt, kLineLength);
		if (line.size() <= kLineLength) {
			out += line;
			return;
		}
	}

	const auto newLine = [&](unsigned int extra) {
		return depth ? '\n' + std::string(*depth + extra, ' ') : std::string();
	};

	out += type_ == Type::Array ? '[' : '{';
	for (size_t i = 0; i < items_.size() && out.size() <= limit; i++) {
		if (i)
			out += depth ? "," : ", ";
		out += newLine(1);
		if (type_ == Type::Object)
			out += scalar(keys_[i]) + ": ";
		items_[i].write(out, depth ? std::optional(*depth + 1) : std::nullopt, limit);
	}
	out += newLine(0) + (type_ == Type::Array ? ']' : '}');
}

std::string Json::text() const
{
	std::string out;
	write(out, 0, SIZE_MAX);
	return out + '\n';
}

} /* namespace libcamera::padwalk */
