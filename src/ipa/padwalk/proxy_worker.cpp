/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The process in which an isolated IPA module runs
 */

#include <filesystem>
#include <iostream>
#include <memory>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vector>

#include "libcamera/internal/ipa_module.h"

#include "padwalk/ipa/channel.h"

using namespace libcamera;

namespace {

/* As libcamera isolates its own modules, as far as the system allows. */
void isolate()
{
	std::vector<int> inherited;
	std::error_code error;
	for (const auto &entry : std::filesystem::directory_iterator("/proc/self/fd", error))
		inherited.push_back(atoi(entry.path().filename().c_str()));

	for (int fd : inherited) {
		if (fd > STDERR_FILENO)
			close(fd);
	}

	/* The application's log file is not ours to truncate. */
	const char *log = getenv("LIBCAMERA_LOG_FILE");
	if (log && strcmp(log, "syslog") != 0)
		unsetenv("LIBCAMERA_LOG_FILE");

	unshare(CLONE_NEWUSER | CLONE_NEWNET);
}

} /* namespace */

int main(int argc, char **argv)
{
	if (argc != 2) {
		std::cerr << "This program is started by padwalk, with a module, and a socket as its input"
			  << std::endl;
		return EXIT_FAILURE;
	}

	/* A Ctrl-C is for the application, which may still want to stop its camera. */
	setpgid(0, 0);
	isolate();

	IPAModule library(argv[1]);
	if (!library.isValid() || !library.load())
		return EXIT_FAILURE;

	const std::unique_ptr<IPAInterface> module(library.createInterface());
	if (!module)
		return EXIT_FAILURE;

	padwalk::serveIpa(static_cast<padwalk::IPAPadwalkInterface &>(*module), UniqueFD(STDIN_FILENO));
	return EXIT_SUCCESS;
}
