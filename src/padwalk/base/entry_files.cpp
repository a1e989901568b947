/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Files that list facts, and add to those built in
 */

#include "padwalk/base/entry_files.h"

#include <algorithm>
#include <unistd.h>

#include <libcamera/base/utils.h>

namespace libcamera::padwalk {

std::vector<std::string> loadEntryFiles(const std::vector<std::string> &paths,
					const std::function<Status(const YamlDocument &)> &add)
{
	std::vector<std::string> problems;

	for (const std::string &path : paths) {
		if (access(path.c_str(), F_OK))
			continue;

		YamlDocument document(path, kLargestEntryFile);
		Status status = document.load();
		if (status.ok())
			status = add(document);
		if (!status.ok())
			problems.push_back(status.error().message);
	}

	return problems;
}

Status readEntries(const YamlDocument &document, std::string_view version, const std::vector<std::string_view> &lists,
		   const std::function<Status(std::string_view list, const YamlNode &entry)> &read)
{
	if (!document.root())
		return {};
	if (Status status = document.expectVersion(version); !status.ok())
		return status;

	for (const auto &[key, value] : document.root()->members) {
		if (key == "version")
			continue;
		if (!std::ranges::count(lists, key))
			return document.error(value->line, "unknown key ", YamlDocument::quoted(key), "; expected '",
					      utils::join(lists, "' or '"), '\'');
		if (value->kind == YamlNode::Kind::Mapping || !value->text.empty())
			return document.error(value->line, "expected a list of entries, each beginning with '- '");

		for (const YamlNode *entry : value->items) {
			if (Status status = document.expectMapping(*entry); !status.ok())
				return status;
			if (Status status = read(key, *entry); !status.ok())
				return status;
		}
	}

	return {};
}

} /* namespace libcamera::padwalk */
