/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libFuzzer target: the reader of Intel's .aiqb files
 */

#include "apps/padwalk/calibrate/aiqb.h"

#include "../unit/calibrate/aiqb_file.h"

extern "C" size_t LLVMFuzzerMutate(char *data, size_t size, size_t limit);

/* No real file may be kept here, so a made-up one takes the place of what is too short to be any. */
extern "C" size_t LLVMFuzzerCustomMutator(char *data, size_t size, size_t limit, unsigned int seed)
{
	if (size < 24)
		size = (seed % 2 ? libcamera::padwalk::AiqbFile().whole() : libcamera::padwalk::AiqbFile().bare())
			       .copy(data, limit);
	return LLVMFuzzerMutate(data, size, limit);
}

extern "C" int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
	(void)libcamera::padwalk::readAiqb({ data, size });
	return 0;
}
