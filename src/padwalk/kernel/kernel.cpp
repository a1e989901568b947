/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The interface to the kernel's device nodes, which tests replace
 */

#include "padwalk/kernel/kernel.h"

#include <algorithm>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fstream>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <libcamera/base/unique_fd.h>

#include "libcamera/internal/sysfs.h"

#include "padwalk/kernel/limits.h"
#include "padwalk/kernel/stable_id.h"

namespace libcamera::padwalk {

namespace {

/* A device node of the running kernel. */
class SystemFile : public DeviceFile
{
public:
	explicit SystemFile(UniqueFD fd) : fd_(std::move(fd)) {}

	int fd() override { return fd_.get(); }

protected:
	int ioctlOnce(unsigned long request, void *argument) override
	{
		return ::ioctl(fd_.get(), request, argument) < 0 ? -errno : 0;
	}

private:
	UniqueFD fd_;
};

/* The running kernel. */
class SystemKernel : public Kernel
{
public:
	std::vector<std::string> mediaNodes() override;
	Result<std::unique_ptr<DeviceFile>> open(const std::string &node) override;
	std::string deviceNode(unsigned int major, unsigned int minor) override;
	std::string hardwareId(const std::string &node, const std::string &model) override
	{
		return stableId(node, model);
	}
	bool isBuiltIn(const std::string &node) override;
};

std::vector<std::string> SystemKernel::mediaNodes()
{
	std::vector<unsigned long> numbers;

	if (DIR *directory = opendir("/dev")) {
		while (const dirent *entry = readdir(directory)) {
			const std::string name = entry->d_name;
			if (name.starts_with("media") && name.size() > 5 &&
			    name.find_first_not_of("0123456789", 5) == std::string::npos)
				numbers.push_back(strtoul(&name[5], nullptr, 10));
		}
		closedir(directory);
	}

	std::ranges::sort(numbers);

	std::vector<std::string> nodes;
	nodes.reserve(numbers.size());
	for (unsigned long number : numbers)
		nodes.push_back("/dev/media" + std::to_string(number));
	return nodes;
}

Result<std::unique_ptr<DeviceFile>> SystemKernel::open(const std::string &node)
{
	int error = EINTR;

	for (unsigned int i = 0; i < limits::kAttempts && error == EINTR; i++) {
		/* libcamera's V4L2 compatibility layer intercepts open(), and would call back into us. */
		UniqueFD fd(syscall(SYS_openat, AT_FDCWD, node.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
		if (fd.isValid())
			return std::unique_ptr<DeviceFile>(std::make_unique<SystemFile>(std::move(fd)));
		error = errno;
	}

	return failure(-error, "cannot open ", node, ": ", strerror(error),
		       error == EACCES ? " (join the group that owns it, usually 'video')" : "");
}

std::string SystemKernel::deviceNode(unsigned int major, unsigned int minor)
{
	std::ifstream uevent(concat("/sys/dev/char/", major, ':', minor, "/uevent"));

	for (std::string line; std::getline(uevent, line);) {
		if (line.starts_with("DEVNAME="))
			return "/dev/" + line.substr(strlen("DEVNAME="));
	}

	return {};
}

bool SystemKernel::isBuiltIn(const std::string &node)
{
	std::string removable;
	std::ifstream(sysfs::charDevPath(node) + "/device/../removable") >> removable;
	return removable == "fixed";
}

} /* namespace */

int DeviceFile::ioctl(unsigned long request, void *argument)
{
	int ret = -EINTR;
	for (unsigned int i = 0; i < limits::kAttempts && ret == -EINTR; i++)
		ret = ioctlOnce(request, argument);
	return ret;
}

Error callFailure(int code, const char *call, const std::string &where)
{
	return failure(code, call, " failed on ", where, ": ", strerror(-code));
}

Kernel &Kernel::system()
{
	static SystemKernel kernel;
	return kernel;
}

} /* namespace libcamera::padwalk */
