/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A YAML document whose errors name the file and the line
 */

#pragma once

#include <errno.h>
#include <map>
#include <string>
#include <string_view>
#include <vector>
#include <yaml.h>

#include <libcamera/base/class.h>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

/* libcamera's parser reads files only, and keeps no line numbers for messages. */
class YamlDocument
{
public:
	using Mapping = std::map<std::string, const yaml_node_t *>;

	static constexpr size_t kMaxSize = 65536;

	explicit YamlDocument(std::string fileName)
		: fileName_(std::move(fileName)) {}
	~YamlDocument() { yaml_document_delete(&document_); }

	Status parse(std::string_view text);

	const yaml_node_t *root() { return yaml_document_get_root_node(&document_); }
	Result<Mapping> mapping(const yaml_node_t *node);
	Result<std::vector<const yaml_node_t *>> list(const yaml_node_t *node);

	/* Empty for anything but a scalar. */
	static std::string scalar(const yaml_node_t *node);

	template<typename... Parts>
	Error error(const yaml_node_t *node, const Parts &...parts) const
	{
		return failure(-EINVAL, fileName_, ':', node->start_mark.line + 1, ": ", parts...);
	}

private:
	LIBCAMERA_DISABLE_COPY_AND_MOVE(YamlDocument)

	std::string fileName_;
	yaml_document_t document_ = {};
};

} /* namespace libcamera::padwalk */
