/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Switches a torch off if the client dies
 */

#include "torch_guard.h"

#include <algorithm>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <linux/videodev2.h>

#include "padwalk/base/log.h"

namespace libcamera::padwalk {

namespace {

/* The client has other threads, so this makes system calls alone. */
[[noreturn]] void guardTorch(int led, int lifeline)
{
	setsid();

	/* Or it would hold the client's locks, and the other end of the pipe. */
	const int last = std::max(led, lifeline);
	const int limit = syscall(SYS_close_range, last + 1, UINT_MAX, 0) ? getdtablesize() : last;
	for (int fd = 0; fd < limit; fd++) {
		if (fd != led && fd != lifeline)
			close(fd);
	}

	char byte;
	while (read(lifeline, &byte, 1) < 0 && errno == EINTR) {
	}

	v4l2_control off = { V4L2_CID_FLASH_LED_MODE, V4L2_FLASH_LED_MODE_NONE };
	_exit(ioctl(led, VIDIOC_S_CTRL, &off) < 0);
}

} /* namespace */

TorchGuard::TorchGuard(int led)
{
	sigset_t all, before;
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);

	if (int ends[2]; !pipe2(ends, O_CLOEXEC)) {
		const UniqueFD waited(ends[0]);
		lifeline_ = UniqueFD(ends[1]);

		/* Unlike fork(), this runs no handlers of the client's, and sends it no SIGCHLD. */
		process_ = static_cast<pid_t>(syscall(SYS_clone, 0, 0, 0, 0, 0));
		if (!process_)
			guardTorch(led, waited.get());
	}

	const int error = errno;
	pthread_sigmask(SIG_SETMASK, &before, nullptr);
	if (process_ < 0)
		LOG(Padwalk, Warning) << "The torch stays on if this process is killed: " << strerror(error);
}

TorchGuard::~TorchGuard()
{
	if (process_ < 0)
		return;

	kill(process_, SIGKILL);
	while (waitpid(process_, nullptr, __WCLONE) < 0 && errno == EINTR) {
	}
}

} /* namespace libcamera::padwalk */
