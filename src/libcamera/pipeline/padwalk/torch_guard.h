/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Switches a torch off if the client dies
 */

#pragma once

#include <sys/types.h>

#include <libcamera/base/unique_fd.h>

namespace libcamera::padwalk {

/* A torch has no timeout, and outlives the process that lit it. So another process waits for that one's end. */
class TorchGuard
{
public:
	/* For the descriptor of a flash subdev. */
	explicit TorchGuard(int led);
	~TorchGuard();

private:
	UniqueFD lifeline_;
	pid_t process_ = -1;
};

} /* namespace libcamera::padwalk */
