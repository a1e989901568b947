/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A YAML document of bounded size, whose errors name the file and the line
 */

#pragma once

#include <deque>
#include <errno.h>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include <libcamera/base/class.h>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

/* Aliases and merge keys are resolved, so a node may have several parents. */
struct YamlNode {
	enum class Kind {
		Scalar,
		List,
		Mapping,
	};

	Kind kind = Kind::Scalar;
	unsigned int line = 1;

	/* Those of the other kinds are empty. */
	std::string text;
	std::vector<const YamlNode *> items;
	std::map<std::string_view, const YamlNode *> members;
	/* Of the members, in the file's order. */
	std::vector<std::string_view> keys;

	/* Null if there is no such member. */
	const YamlNode *find(std::string_view key) const;
};

/*
 * Reads a YAML file within fixed limits. libcamera's parser has no aliases, no line numbers and no
 * bound on its recursion.
 */
class YamlDocument
{
public:
	static constexpr size_t kMaxDepth = 100;
	/* Each alias counts as all that it stands for. */
	static constexpr size_t kMaxNodes = 250000;
	static constexpr size_t kMaxText = 16 << 20;
	static constexpr size_t kMaxTagDirectives = 100;

	YamlDocument(std::string fileName, size_t maxSize) : fileName_(std::move(fileName)), maxSize_(maxSize) {}

	/* From the file, which must be a regular one. */
	Status load();
	Status parse(std::string_view text);

	/* Null if the text has nothing but comments. */
	const YamlNode *root() const { return root_; }

	Status expectMapping(const YamlNode &node) const;
	/* The root must be there, and a mapping whose key 'version' has this value. */
	Status expectVersion(std::string_view version) const;

	template<typename... Parts>
	Error error(unsigned int line, const Parts &...parts) const
	{
		return failure(-EINVAL, fileName_, ':', line, ": ", parts...);
	}

	/* A key or a value for a message: in quotes, short and printable. */
	static std::string quoted(std::string_view text);

private:
	LIBCAMERA_DISABLE_COPY_AND_MOVE(YamlDocument)

	class Composer;

	std::string fileName_;
	size_t maxSize_;
	/* A deque keeps their addresses. */
	std::deque<YamlNode> nodes_;
	const YamlNode *root_ = nullptr;
};

} /* namespace libcamera::padwalk */
