/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libFuzzer target: the dump reader, and what the tool does with a dump
 */

#include "apps/padwalk/dump/dump.h"

#include "inspect.h"

using namespace libcamera::padwalk;

extern "C" int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
	if (const Result<Dump> dump = readDump({ data, size })) {
		for (const DumpedDevice &device : dump->devices)
			inspect(device.topology, device.state);
	}

	return 0;
}
