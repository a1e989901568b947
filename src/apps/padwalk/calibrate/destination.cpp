/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Where a calibration starts from, and where it goes
 */

#include "destination.h"

#include <filesystem>
#include <unistd.h>
#include <utility>

#include <libcamera/base/utils.h>

#include "apps/padwalk/camera_tuning.h"
#include "apps/padwalk/diagnose/shell.h"
#include "apps/padwalk/files.h"
#include "apps/padwalk/settings_writer.h"
#include "apps/padwalk/terminal.h"
#include "padwalk/base/user_files.h"

#include "tuning_text.h"

namespace libcamera::padwalk {

namespace {

namespace fs = std::filesystem;

Result<Tuning> tuningInUse(const Capabilities &camera)
{
	const auto [file, tuning, problem] = CameraTuning::of(camera);
	if (!problem.empty())
		warn(problem);

	if (tuning && !file.path.empty())
		printLine("Starting from " + file.path);
	if (tuning || file.named)
		return tuning;

	warn(tuning.error().message + "; starting from nothing");
	return Tuning();
}

fs::path installedTunings()
{
	return userConfigDirectory() + "/padwalk/tuning";
}

} /* namespace */

Status replaceFile(const std::string &path, const std::string &content)
{
	std::error_code ignored;
	if (path != "-" && fs::is_regular_file(path, ignored)) {
		const Result<std::string> earlier = readFile(path);
		if (earlier && *earlier == content)
			return {};
		if (Status status = earlier ? writeFile(path + '~', *earlier) : earlier.error(); !status.ok())
			return status;
		printLine(concat("Kept the earlier file as ", path, '~'));
	}
	return writeFile(path, content);
}

Result<Destination> Destination::of(const CameraEntry *camera, const std::string &output)
{
	/* An empty file is one that mktemp has made. */
	std::error_code ignored;
	const bool isThere = !output.empty() && fs::exists(output, ignored) &&
			     !(fs::is_regular_file(output, ignored) && fs::is_empty(output, ignored));
	Result<Tuning> tuning = isThere ? Tuning::load(output) : camera ? tuningInUse(*camera->capabilities) : Tuning();
	if (!tuning)
		return failure(-EBADMSG, tuning.error().message);

	Destination destination;
	destination.camera_ = camera;
	destination.output_ = output;
	destination.tuning_ = std::move(*tuning);
	return destination;
}

Status Destination::checkWritable() const
{
	std::error_code ignored;
	fs::path directory = fs::absolute(output_, ignored).parent_path();

	if (output_.empty()) {
		if (userConfigDirectory().empty())
			return failure(-EIO, "neither XDG_CONFIG_HOME nor HOME names a directory; name a file with -o");
		if (const auto settings = readSettingsFile(settingsPaths().back()); !settings)
			return failure(-EBADMSG, settings.error().message);

		directory = fs::absolute(installedTunings(), ignored);
		while (!fs::exists(directory, ignored) && directory.has_relative_path())
			directory = directory.parent_path();
	}

	return access(directory.c_str(), W_OK)
		       ? failure(-EIO, "cannot write in ", directory.string(), ": ", strerror(errno))
		       : Status();
}

Result<std::string> Destination::newPath() const
{
	std::string stem = camera_->capabilities->model;
	std::ranges::replace_if(stem, [](unsigned char c) { return !isalnum(c); }, '_');

	std::error_code ignored;
	for (unsigned int number = 1;; number++) {
		const std::string path = installedTunings() / concat(stem, '-', number, ".yaml");
		if (fs::exists(fs::symlink_status(path, ignored)))
			continue;

		const Status status = createDirectoriesFor(path);
		return status.ok() ? Result<std::string>(path) : status.error();
	}
}

Status Destination::install(const std::string &path) const
{
	std::string earlier;
	Status status = changeSettings(settingsPaths().back(), camera_->capabilities->id, [&](SettingTexts &texts) {
		earlier = std::exchange(texts[kTuningFileKey], { path }).text;
	});
	if (!status.ok())
		return status;

	printLine(concat("Installed it for camera ", camera_->number, ". To go back: padwalk set ", camera_->number,
			 ' ',
			 earlier.empty() ? concat("--reset ", kTuningFileKey)
					 : shellWord(concat(kTuningFileKey, '=', earlier))));
	return {};
}

Status Destination::save(const Calibration &calibration) const
{
	const Result<std::string> path = output_.empty() ? newPath() : output_;
	if (Status status = path ? replaceFile(*path, ownLayoutText(calibration.tuning)) : path.error(); !status.ok())
		return status;

	printLine(concat("Wrote ", *path, ", with ", utils::join(tuningContents(calibration.tuning), ", ")));
	if (Status status = output_.empty() ? install(*path) : Status(); !status.ok())
		return status;

	for (const auto &[name, png] : calibration.pictures) {
		const std::string picture = concat(fs::path(*path).replace_extension().string(), '-', name, ".png");
		if (Status status = writeFile(picture, png); !status.ok())
			return status;
		printLine("Before and after, side by side: " + picture);
	}
	return {};
}

} /* namespace libcamera::padwalk */
