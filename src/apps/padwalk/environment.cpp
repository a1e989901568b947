/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The environment in which libcamera programs load padwalk
 */

#include "environment.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

namespace libcamera::padwalk {

namespace {

constexpr const char *kLoader = "libpadwalk-loader.so";

/* Directories are relative to the root: the build directory or the prefix. */
struct Layout {
	const char *tool;
	const char *loader;
	const char *module;
	const char *ipa;
	/* Those of the private libcamera, which need not be there. */
	std::vector<const char *> libraries;
	std::vector<const char *> programs;
	const char *gstreamer;
	const char *python;
	const char *proxies;
};

std::vector<Layout> layouts()
{
	return {
		{
			"/src/apps/padwalk",
			"/src/loader",
			"/src/libcamera/pipeline/padwalk",
			"/src/ipa/padwalk",
			{
				"/subprojects/libcamera/src/libcamera",
				"/subprojects/libcamera/src/libcamera/base",
			},
			{
				"/subprojects/libcamera/src/apps/cam",
				"/subprojects/libcamera/src/apps/lc-compliance",
				"/subprojects/libcamera/src/apps/qcam",
			},
			"/subprojects/libcamera/src/gstreamer",
			"/subprojects/libcamera/src/py",
			"/subprojects/libcamera/src/libcamera/proxy/worker",
		},
		{
			"/bin",
			"/lib/padwalk",
			"/lib/padwalk",
			"/lib/padwalk/ipa",
			{ "/lib/padwalk/libcamera/lib" },
			{ "/lib/padwalk/libcamera/bin" },
			"/lib/padwalk/libcamera/lib/gstreamer-1.0",
			"/lib/padwalk/libcamera/lib/python",
			"/lib/padwalk/libcamera/libexec/libcamera",
		},
	};
}

bool exists(const std::string &path)
{
	return access(path.c_str(), F_OK) == 0;
}

Result<Environment> describe(const std::string &root, const Layout &layout)
{
	/* The dynamic linker has no way to quote these. */
	const size_t special = root.find_first_of(":;$\n");
	if (special != std::string::npos)
		return failure(-EINVAL, "libraries cannot be loaded from ", root, " because of the '", root[special],
			       "' in that path; move padwalk elsewhere");

	Environment environment{ root + layout.module + "/libcamera-padwalk.so", root + layout.tool + "/padwalk" };
	const auto addIfPresent = [&](std::vector<ListEntry> &list, const char *variable, const char *directory,
				      ListEntry::Place place) {
		if (exists(root + directory))
			list.push_back({ variable, root + directory, place });
	};

	/* A space separates entries in LD_PRELOAD, but not in LD_LIBRARY_PATH. */
	if (root.find(' ') == std::string::npos) {
		environment.libraries.push_back({ "LD_PRELOAD", root + layout.loader + '/' + kLoader });
	} else {
		environment.libraries.push_back({ "LD_PRELOAD", kLoader });
		environment.libraries.push_back({ "LD_LIBRARY_PATH", root + layout.loader });
	}

	addIfPresent(environment.libraries, "LIBCAMERA_IPA_MODULE_PATH", layout.ipa, ListEntry::Last);
	addIfPresent(environment.libraries, "LIBCAMERA_IPA_PROXY_PATH", layout.proxies, ListEntry::Last);
	for (const char *directory : layout.libraries)
		addIfPresent(environment.libraries, "LD_LIBRARY_PATH", directory, ListEntry::Last);

	/* The system's own would be of another version. */
	for (const char *directory : layout.programs)
		addIfPresent(environment.clients, "PATH", directory, ListEntry::First);
	addIfPresent(environment.clients, "GST_PLUGIN_PATH", layout.gstreamer, ListEntry::Last);
	if (exists(root + layout.python + "/libcamera"))
		addIfPresent(environment.clients, "PYTHONPATH", layout.python, ListEntry::Last);

	return environment;
}

} /* namespace */

std::string ListEntry::addedTo(const std::string &list) const
{
	if (list.empty())
		return value;
	if ((separator + list + separator).find(separator + value + separator) != std::string::npos)
		return list;

	return place == First ? value + separator + list : list + separator + value;
}

void ListEntry::add() const
{
	const char *list = getenv(variable);
	setenv(variable, addedTo(list ? list : "").c_str(), 1);
}

void selectHandlers(bool alone)
{
	if (alone)
		setenv(kMatchList, "padwalk", 1);
	else if (getenv(kMatchList))
		ListEntry{ kMatchList, "padwalk", ListEntry::Last, ',' }.add();
}

Result<Environment> findEnvironment()
{
	char program[PATH_MAX];
	if (!realpath("/proc/self/exe", program))
		return failure(-EIO, "cannot resolve /proc/self/exe: ", strerror(errno));

	const std::string directory(program, strrchr(program, '/'));
	for (const Layout &layout : layouts()) {
		if (!directory.ends_with(layout.tool))
			continue;

		const std::string root = directory.substr(0, directory.size() - strlen(layout.tool));
		const std::string loader = root + layout.loader + '/' + kLoader;
		if (!exists(loader))
			return failure(-ENOENT, loader, " is missing; build or install all of padwalk");

		return describe(root, layout);
	}

	return failure(-ENOENT, program, " is apart from the rest of padwalk; link to the program, do not copy it");
}

} /* namespace libcamera::padwalk */
