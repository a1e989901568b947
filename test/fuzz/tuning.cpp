/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libFuzzer target: the tuning file loader
 */

#include "padwalk/tuning/tuning.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include <libcamera/base/unique_fd.h>

extern "C" int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
	const libcamera::UniqueFD file(memfd_create("tuning", MFD_CLOEXEC));
	if (write(file.get(), data, size) != static_cast<ssize_t>(size))
		abort();

	(void)libcamera::padwalk::Tuning::load("/proc/self/fd/" + std::to_string(file.get()));
	return 0;
}
