/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The subcommands, each defined in the file of its name
 */

#pragma once

#include <vector>

#include "command.h"

namespace libcamera::padwalk {

Command runCommand();
Command wireplumberCommand();

/* In the order of the help. */
inline std::vector<Command> commands()
{
	return {
		runCommand(),
		wireplumberCommand(),
	};
}

} /* namespace libcamera::padwalk */
