/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Files that list facts, and add to those built in
 */

#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "padwalk/base/yaml_document.h"

namespace libcamera::padwalk {

inline constexpr size_t kLargestEntryFile = 64 << 10;

/* Hands each file that exists to \a add. Returns what is wrong with those that it could not add. */
std::vector<std::string> loadEntryFiles(const std::vector<std::string> &paths,
					const std::function<Status(const YamlDocument &)> &add);

/* Hands each entry to \a read, up to the first fault. The \a document has a \a version, and only these \a lists. */
Status readEntries(const YamlDocument &document, std::string_view version, const std::vector<std::string_view> &lists,
		   const std::function<Status(std::string_view list, const YamlNode &entry)> &read);

} /* namespace libcamera::padwalk */
