/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reading and writing the files that the user names
 */

#include "files.h"

#include <errno.h>
#include <fcntl.h>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <string.h>
#include <unistd.h>

#include <libcamera/base/unique_fd.h>

namespace libcamera::padwalk {

Result<std::string> readFile(const std::string &path)
{
	const UniqueFD fd(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
	std::string content;
	char block[65536];

	while (fd.isValid() && content.size() <= kLargestFile) {
		const ssize_t length = read(fd.get(), block, sizeof(block));
		if (!length)
			return content;
		if (length > 0)
			content.append(block, length);
		else if (errno != EINTR)
			break;
	}

	return failure(-EBADMSG, "cannot read ", path, ": ", strerror(content.size() > kLargestFile ? EFBIG : errno));
}

Status writeFile(const std::string &path, const std::string &content)
{
	namespace fs = std::filesystem;

	if (path == "-") {
		std::cout << content;
		return {};
	}

	/* Devices and pipes are written in place; links lead to their target. */
	std::error_code error;
	const fs::file_status present = fs::status(path, error);
	const bool inPlace = fs::exists(present) && !fs::is_regular_file(present);
	const fs::path target = fs::is_regular_file(present) ? fs::canonical(path, error) : fs::path(path);
	const fs::path written = inPlace ? target : fs::path(concat(target.string(), ".part", getpid()));

	std::ofstream file(written, std::ios::binary);
	file << content;
	file.close();
	error.assign(file ? 0 : errno, std::generic_category());

	/* Some file systems give all files one mode, and refuse to set it. */
	if (!inPlace && !error && fs::exists(present) &&
	    fs::status(written, error).permissions() != present.permissions())
		fs::permissions(written, present.permissions(), error);
	/* Or a crash of the system could leave an empty file under the name. */
	if (!inPlace && !error)
		fsync(UniqueFD(open(written.c_str(), O_RDONLY | O_CLOEXEC)).get());
	if (!inPlace && !error)
		fs::rename(written, target, error);
	if (!error)
		return {};

	if (!inPlace)
		unlink(written.c_str());
	return failure(-EIO, "cannot write ", path, ": ", error.message());
}

Result<std::string> writeTemporaryFile(const std::string &suffix, const std::string &content)
{
	const char *directory = getenv("TMPDIR");
	std::string path = concat(directory && *directory ? directory : "/tmp", "/padwalk-XXXXXX", suffix);

	const UniqueFD fd(mkostemps(path.data(), static_cast<int>(suffix.size()), O_CLOEXEC));
	if (fd.isValid() && write(fd.get(), content.data(), content.size()) == static_cast<ssize_t>(content.size()))
		return path;

	const Error error = failure(-EIO, "cannot write ", path, ": ", strerror(errno));
	if (fd.isValid())
		unlink(path.c_str());
	return error;
}

Status createDirectoriesFor(const std::string &path)
{
	std::error_code error;
	std::filesystem::create_directories(std::filesystem::path(path).parent_path(), error);
	return error ? failure(-EIO, "cannot write ", path, ": ", error.message()) : Status();
}

} /* namespace libcamera::padwalk */
