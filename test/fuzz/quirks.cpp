/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libFuzzer target: the quirks loader
 */

#include "padwalk/explore/quirks.h"

extern "C" int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
	(void)libcamera::padwalk::Quirks().add({ data, size }, "quirks.yaml");
	return 0;
}
