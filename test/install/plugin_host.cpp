/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Opens a plugin in a local scope, as WirePlumber opens PipeWire's
 */

#include <dlfcn.h>
#include <stdio.h>

int main(int argc, char **argv)
{
	/* Each plugin is closed before the next is opened. */
	for (int i = 1; i < argc; i++) {
		void *plugin = dlopen(argv[i], RTLD_NOW | RTLD_LOCAL);
		void *entry = plugin ? dlsym(plugin, "startCameras") : nullptr;
		if (!entry) {
			fprintf(stderr, "%s\n", dlerror());
			return 1;
		}

		printf("start() returned %d\n", reinterpret_cast<int (*)()>(entry)());
		dlclose(plugin);
	}

	return 0;
}
