/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Files that other processes may replace at any time
 */

#include "padwalk/base/regular_file.h"

#include <algorithm>
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace libcamera::padwalk {

Result<std::string> readRegularFile(const std::string &path, size_t limit)
{
	const auto lastError = [&] { return fromErrno(-errno, path).error(); };

	/* Merely opening a device can have effects. */
	struct stat info = {};
	if (stat(path.c_str(), &info))
		return lastError();
	if (!S_ISREG(info.st_mode))
		return failure(-EINVAL, path, ": not a regular file");

	/* A pipe may have taken the file's place since. */
	const UniqueFD fd(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
	if (!fd.isValid())
		return lastError();

	std::string content;
	char block[16384];

	while (content.size() < limit) {
		const ssize_t length = read(fd.get(), block, std::min(sizeof(block), limit - content.size()));
		if (!length)
			break;
		if (length > 0)
			content.append(block, length);
		else if (errno != EINTR)
			return lastError();
	}

	return content;
}

UniqueFD openTrustedFile(const std::string &path, int flags, std::optional<gid_t> group)
{
	UniqueFD file(open(path.c_str(), flags | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0600));

	struct stat status;
	const bool isTrusted = file.isValid() && !fstat(file.get(), &status) && S_ISREG(status.st_mode) &&
			       status.st_nlink == 1 && (status.st_uid == geteuid() || status.st_gid == group);
	return isTrusted ? std::move(file) : UniqueFD();
}

FileStamps stampsOf(const std::vector<std::string> &paths)
{
	FileStamps stamps;
	for (const std::string &path : paths) {
		struct stat status = {};
		stat(path.c_str(), &status);
		stamps.push_back({ static_cast<int64_t>(status.st_ino), status.st_size, status.st_ctim.tv_sec,
				   status.st_ctim.tv_nsec });
	}
	return stamps;
}

} /* namespace libcamera::padwalk */
