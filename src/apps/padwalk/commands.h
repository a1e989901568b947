/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The subcommands, each defined in the file of its name
 */

#pragma once

#include <vector>

#include "command.h"

namespace libcamera::padwalk {

Command listCommand();
Command pathsCommand();
Command formatsCommand();
Command padsCommand();
Command explainCommand();
Command checkCommand();
Command applyCommand();
Command scriptCommand();
Command verifyCommand();
Command captureCommand();
Command developCommand();
Command calibrateCommand();
Command graphCommand();
Command reportCommand();
Command runCommand();
Command setCommand();
Command wireplumberCommand();
Command webcamCommand();

/* In the order of the help. */
inline std::vector<Command> commands()
{
	return {
		listCommand(),	  pathsCommand(),	formatsCommand(), padsCommand(),   explainCommand(),
		checkCommand(),	  applyCommand(),	scriptCommand(),  verifyCommand(), captureCommand(),
		developCommand(), calibrateCommand(),	graphCommand(),	  reportCommand(), runCommand(),
		setCommand(),	  wireplumberCommand(), webcamCommand(),
	};
}

} /* namespace libcamera::padwalk */
