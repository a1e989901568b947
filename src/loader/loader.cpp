/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Loads the pipeline handler into programs that start the right libcamera
 */

/*
 * This library is preloaded into every process below 'padwalk run', so it links
 * to the C library alone. The handler uses libcamera's internal ABI, which any
 * release may change: it is loaded only once the versions are known to agree.
 */

#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <link.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <string>
#include <unistd.h>

#include "libcamera_version.h"

#define START_SYMBOL "_ZN9libcamera13CameraManager5startEv"

#if _GLIBCXX_USE_CXX11_ABI
#define VERSION_SYMBOL "_ZN9libcamera13CameraManager8version_B5cxx11E"
#else
#define VERSION_SYMBOL "_ZN9libcamera13CameraManager8version_E"
#endif

/* Takes the place of libcamera::CameraManager::start(). */
__attribute__((visibility("default"))) int startManager(void *manager) __asm__(START_SYMBOL);

namespace {

decltype(&startManager) realStart;

/*
 * A plugin's libcamera is outside the global scope, where dlsym() does not look.
 * The handle is never closed, so that realStart stays valid.
 */
void *openLoadedLibcamera()
{
	char path[PATH_MAX] = "";

	dl_iterate_phdr(
		[](dl_phdr_info *object, size_t, void *found) -> int {
			constexpr char kName[] = "libcamera.so";
			const char *slash = strrchr(object->dlpi_name, '/');
			if (strncmp(slash ? slash + 1 : object->dlpi_name, kName, sizeof(kName) - 1) != 0)
				return 0;

			snprintf(static_cast<char *>(found), PATH_MAX, "%s", object->dlpi_name);
			return 1;
		},
		path);

	return *path ? dlopen(path, RTLD_LAZY | RTLD_NOLOAD) : nullptr;
}

const char *runningVersion(void *libcamera)
{
	/* A program that uses the version string has a copy relocation for it, and only that copy is initialised. */
	void *version = dlsym(RTLD_DEFAULT, VERSION_SYMBOL);
	if (!version)
		version = dlsym(libcamera, VERSION_SYMBOL);

	return version ? static_cast<const std::string *>(version)->c_str() : "of an unknown version";
}

void loadHandler()
{
	Dl_info self;
	if (!dladdr(&realStart, &self))
		return;

	const char *slash = strrchr(self.dli_fname, '/');
	const int directoryLength = slash ? slash + 1 - self.dli_fname : 0;

	/* In the build tree, and else installed. */
	char path[PATH_MAX];
	for (const char *directory : { "../libcamera/pipeline/padwalk/", "" }) {
		snprintf(path, sizeof(path), "%.*s%slibcamera-padwalk.so", directoryLength, self.dli_fname, directory);
		if (access(path, F_OK) == 0)
			break;
	}

	if (!dlopen(path, RTLD_NOW | RTLD_LOCAL))
		fprintf(stderr, "padwalk: not loaded: %s\n", dlerror());
}

void initialise()
{
	void *libcamera = openLoadedLibcamera();
	if (!libcamera)
		libcamera = RTLD_NEXT;

	realStart = reinterpret_cast<decltype(realStart)>(dlsym(libcamera, START_SYMBOL));

	const char *version = runningVersion(libcamera);
	if (strcmp(version, PADWALK_LIBCAMERA_VERSION) == 0)
		loadHandler();
	else
		fprintf(stderr, "padwalk: not loaded: built for libcamera %s, but this program uses libcamera %s\n",
			PADWALK_LIBCAMERA_VERSION, version);
}

} /* namespace */

int startManager(void *manager)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	pthread_once(&once, initialise);

	return realStart ? realStart(manager) : -ENOSYS;
}
