/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk run - Run a libcamera program with the padwalk handler
 */

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"
#include "environment.h"
#include "terminal.h"

namespace libcamera::padwalk {

namespace {

constexpr Parameter kProgram{ Parameter::Trailing, "COMMAND", "The program and its arguments" };

Exit runProgram(const Arguments &arguments)
{
	const Result<Environment> environment = findEnvironment();
	if (!environment)
		return fail(environment.error());

	/* Setting PATH must not hide the directories that are searched without it. */
	setenv("PATH", "/usr/bin:/bin", 0);

	for (const ListEntry &entry : environment->libraries)
		entry.add();
	for (const ListEntry &entry : environment->clients)
		entry.add();

	selectHandlers(arguments.has(kOnly));

	std::vector<char *> argv;
	for (const std::string &word : arguments.trailing)
		argv.push_back(const_cast<char *>(word.c_str()));
	argv.push_back(nullptr);

	execvp(argv[0], argv.data());

	/* The codes of a shell, which a program's own are unlikely to be. */
	const int error = errno;
	return fail(static_cast<Exit>(error == ENOENT ? 127 : 126),
		    concat("cannot run ", arguments.trailing[0], ": ", strerror(error)));
}

} /* namespace */

Command runCommand()
{
	return {
		"run",
		"Run a libcamera program with the padwalk handler",
		{
			"padwalk run -- cam --list",
			"padwalk run --only -- gst-launch-1.0 libcamerasrc ! autovideosink",
		},
		{ kOnly, kProgram },
		runProgram,
	};
}

} /* namespace libcamera::padwalk */
