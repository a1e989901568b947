/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads a file without waiting for another process
 */

#include "padwalk/base/regular_file.h"

#include <algorithm>
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <libcamera/base/unique_fd.h>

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

} /* namespace libcamera::padwalk */
