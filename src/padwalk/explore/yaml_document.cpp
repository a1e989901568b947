/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A YAML document whose errors name the file and the line
 */

#include "padwalk/explore/yaml_document.h"

#include <string.h>

namespace libcamera::padwalk {

Status YamlDocument::parse(std::string_view text)
{
	if (text.size() > kMaxSize)
		return failure(-EFBIG, fileName_, ": larger than ", kMaxSize, " bytes");

	yaml_parser_t parser;
	if (!yaml_parser_initialize(&parser))
		return failure(-ENOMEM, fileName_, ": ", strerror(ENOMEM));

	const std::string copy(text);
	yaml_parser_set_input_string(&parser, reinterpret_cast<const unsigned char *>(copy.c_str()),
				     copy.size());

	Status status;
	yaml_document_t second = {};
	if (!yaml_parser_load(&parser, &document_) || !yaml_parser_load(&parser, &second)) {
		if (parser.error == YAML_READER_ERROR)
			status = failure(-EINVAL, fileName_, ": ", parser.problem, " at byte ",
					 parser.problem_offset, "; save the file as UTF-8");
		else
			status = failure(-EINVAL, fileName_, ':', parser.problem_mark.line + 1, ": ",
					 parser.problem ? parser.problem : "not valid YAML");
	} else if (const yaml_node_t *extra = yaml_document_get_root_node(&second)) {
		status = error(extra, "a second YAML document; merge it into the first");
	}

	yaml_document_delete(&second);
	yaml_parser_delete(&parser);
	return status;
}

Result<YamlDocument::Mapping> YamlDocument::mapping(const yaml_node_t *node)
{
	if (node->type != YAML_MAPPING_NODE)
		return error(node, "expected lines of the form 'key: value'");

	Mapping result;
	const auto &pairs = node->data.mapping.pairs;
	for (const yaml_node_pair_t *pair = pairs.start; pair != pairs.top; pair++) {
		const yaml_node_t *key = yaml_document_get_node(&document_, pair->key);
		if (!result.emplace(scalar(key), yaml_document_get_node(&document_, pair->value)).second)
			return error(key, '\'', scalar(key), "' is given twice");
	}

	return result;
}

Result<std::vector<const yaml_node_t *>> YamlDocument::list(const yaml_node_t *node)
{
	std::vector<const yaml_node_t *> result;
	if (node->type == YAML_SCALAR_NODE && scalar(node).empty())
		return result;
	if (node->type != YAML_SEQUENCE_NODE)
		return error(node, "expected a list of entries, each beginning with '- '");

	const auto &items = node->data.sequence.items;
	for (const yaml_node_item_t *item = items.start; item != items.top; item++)
		result.push_back(yaml_document_get_node(&document_, *item));
	return result;
}

std::string YamlDocument::scalar(const yaml_node_t *node)
{
	if (node->type != YAML_SCALAR_NODE)
		return {};

	return { reinterpret_cast<const char *>(node->data.scalar.value), node->data.scalar.length };
}

} /* namespace libcamera::padwalk */
