/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds a sensor's tuning file
 */

#include "padwalk/tuning/tuning_search.h"

#include <filesystem>
#include <link.h>
#include <string.h>

#include <libcamera/base/utils.h>

#include "padwalk/compat/configuration.h"
#include "padwalk/tuning/tuning.h"

namespace libcamera::padwalk {

namespace {

namespace fs = std::filesystem;

/* The directories that hold the libcamera in use, the innermost first. */
std::vector<fs::path> libcameraAncestors()
{
	const auto find = [](dl_phdr_info *info, size_t, void *result) -> int {
		if (!strstr(info->dlpi_name, "/libcamera.so"))
			return 0;

		*static_cast<fs::path *>(result) = info->dlpi_name;
		return 1;
	};

	fs::path path;
	dl_iterate_phdr(find, &path);

	std::error_code ignored;
	std::vector<fs::path> ancestors;
	for (path = fs::canonical(path, ignored); path.has_relative_path();)
		ancestors.push_back(path = path.parent_path());
	return ancestors;
}

/* libcamera's source has one more level than its installation. */
std::string fileIn(const fs::path &directory, const char *module, const std::string &name)
{
	std::error_code ignored;
	for (const fs::path &path : { directory / module / name, directory / module / "data" / name }) {
		if (fs::is_regular_file(path, ignored))
			return path;
	}

	return {};
}

} /* namespace */

/* IPAProxy::configurationFile() looks only in the directory of the module itself. */
std::vector<std::string> tuningDirectories()
{
	std::vector<std::string> directories = compat::ipaConfigPaths();
	std::erase(directories, "");

	const std::vector<fs::path> ancestors = libcameraAncestors();
	for (const fs::path &prefix : ancestors)
		directories.push_back(prefix / "etc/libcamera/ipa");

	/* A build directory links to its source, two levels above the library. */
	std::error_code missing;
	if (const fs::path source = fs::canonical(ancestors.size() > 2 ? ancestors[2] / "source/src/ipa" : "", missing);
	    !missing)
		directories.push_back(source);

	for (const fs::path &prefix : ancestors)
		directories.push_back(prefix / "share/libcamera/ipa");
	directories.emplace_back("/usr/share/libcamera/ipa");

	return directories;
}

TuningFile chooseTuningFile(const std::string &saved, const std::string &model, bool mono, std::string *problem)
{
	TuningFile found = findTuningFile(model, mono);
	if (found.named || saved.empty())
		return found;

	const Result<Tuning> tuning = Tuning::load(saved);
	if (tuning)
		return { saved };

	*problem = "the saved tuning file is left out: " + tuning.error().message;
	return found;
}

TuningFile findTuningFile(const std::string &model, bool mono, const std::vector<std::string> &directories)
{
	if (const char *named = utils::secure_getenv("LIBCAMERA_PADWALK_TUNING_FILE"); named && *named)
		return { named, true };

	/* A driver's name must not lead out of the directory. */
	const std::string stem = model.substr(model.rfind('/') + 1);

	for (const std::string &name : { stem + ".yaml", std::string("uncalibrated.yaml") }) {
		for (const std::string &directory : directories) {
			if (std::string path = fileIn(directory, "padwalk", name); !path.empty())
				return { std::move(path) };
		}
	}

	/* Those that tend to tell most come first. */
	const std::string json = stem + (mono ? "_mono.json" : ".json");
	const std::pair<const char *, std::string> others[] = {
		{ "rpi/pisp", json },	      { "rpi/vc4", json },	    { "softisp", stem + ".yaml" },
		{ "simple", stem + ".yaml" }, { "rkisp1", stem + ".yaml" },
	};

	for (const std::string &directory : directories) {
		for (const auto &[module, name] : others) {
			if (std::string path = fileIn(directory, module, name); !path.empty())
				return { std::move(path) };
		}
	}

	return {};
}

} /* namespace libcamera::padwalk */
