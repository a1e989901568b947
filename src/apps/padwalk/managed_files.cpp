/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The files that an 'enable' writes into the user's configuration, and a 'disable' removes
 */

#include "managed_files.h"

#include <errno.h>
#include <filesystem>

#include "padwalk/base/regular_file.h"
#include "padwalk/base/user_files.h"

#include "files.h"
#include "terminal.h"

namespace libcamera::padwalk {

Result<ManagedFiles> ManagedFiles::of(const std::string &subcommand, const std::vector<std::string> &names)
{
	const std::string directory = userConfigDirectory();
	if (directory.empty())
		return failure(-EINVAL, "neither XDG_CONFIG_HOME nor HOME names a directory");

	ManagedFiles files;
	files.heading_ = concat("# Written by 'padwalk ", subcommand, " enable'; 'padwalk ", subcommand,
				" disable' removes it.\n");

	for (const std::string &name : names) {
		const std::string &path = files.paths_.emplace_back(concat(directory, '/', name));
		const Result<std::string> start = readRegularFile(path, files.heading_.size());
		if (files.exists(files.paths_.size() - 1) && (!start || *start != files.heading_))
			return failure(-EEXIST, path, " was not written by padwalk; move it away first");
	}

	return files;
}

bool ManagedFiles::exists(size_t index) const
{
	std::error_code error;
	return std::filesystem::exists(paths_[index], error);
}

Status ManagedFiles::write(const std::vector<std::string> &texts) const
{
	for (size_t i = 0; i < paths_.size(); i++) {
		Status status = createDirectoriesFor(paths_[i]);
		if (status.ok())
			status = writeFile(paths_[i], heading_ + texts[i]);
		if (!status.ok())
			return status;

		printLine("Wrote " + paths_[i]);
	}

	return {};
}

Result<bool> ManagedFiles::remove() const
{
	bool removed = false;

	for (const std::filesystem::path path : paths_) {
		std::error_code error;
		if (std::filesystem::remove(path, error)) {
			printLine("Removed " + path.string());
			removed = true;
			/* This fails, as it should, if other files are there. */
			std::filesystem::remove(path.parent_path(), error);
		} else if (error) {
			return failure(-EIO, "cannot remove ", path.string(), ": ", error.message());
		}
	}

	return removed;
}

std::string systemdWord(const std::string &text)
{
	std::string word = "\"";

	for (const char c : text) {
		if (c == '"' || c == '\\' || c == '\n')
			word += '\\';
		else if (c == '%')
			word += '%';
		word += c == '\n' ? 'n' : c;
	}

	return word + '"';
}

} /* namespace libcamera::padwalk */
