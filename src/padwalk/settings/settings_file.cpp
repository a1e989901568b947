/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads the files of saved settings
 */

#include "padwalk/settings/settings_file.h"

#include <algorithm>
#include <errno.h>

#include <libcamera/base/utils.h>

#include "padwalk/base/user_files.h"
#include "padwalk/base/yaml_document.h"

namespace libcamera::padwalk {

namespace {

/* A key with nothing under it is an empty mapping. */
Status expectMembers(const YamlDocument &document, const YamlNode &node)
{
	return node.kind == YamlNode::Kind::Scalar && node.text.empty() ? Status() : document.expectMapping(node);
}

Result<SettingTexts> readCamera(const YamlDocument &document, const YamlNode &camera)
{
	if (Status status = expectMembers(document, camera); !status.ok())
		return status.error();

	const auto isScalar = [](const YamlNode *node) { return node->kind == YamlNode::Kind::Scalar; };
	const auto textOf = [](const YamlNode *node) { return node->text; };
	SettingTexts texts;

	for (const auto &[written, value] : camera.members) {
		if (value->kind == YamlNode::Kind::Mapping || !std::ranges::all_of(value->items, isScalar))
			return document.error(value->line, YamlDocument::quoted(written),
					      " needs a value, or a list of numbers");

		const std::string key = settingKey(std::string(written)).value_or(std::string(written));
		const SettingText text{ isScalar(value) ? value->text : utils::join(value->items, ",", textOf),
					value->line };
		if (!texts.emplace(key, text).second)
			return document.error(value->line, YamlDocument::quoted(key), " is given twice");
	}

	return texts;
}

} /* namespace */

std::vector<std::string> settingsPaths()
{
	return configurationFiles("settings.yaml");
}

Result<SettingsFile> readSettingsFile(const std::string &path)
{
	SettingsFile file;
	YamlDocument document(path, kLargestSettingsFile);

	Status status = document.load();
	if (status.code() == -ENOENT || status.code() == -ENOTDIR || (status.ok() && !document.root()))
		return file;
	if (status.ok())
		status = document.expectVersion(kSettingsVersion);
	if (!status.ok())
		return status.error();

	for (const auto &[key, cameras] : document.root()->members) {
		if (key == "version")
			continue;
		if (key != "cameras")
			return document.error(cameras->line, "unknown key ", YamlDocument::quoted(key),
					      "; expected 'cameras'");
		if (status = expectMembers(document, *cameras); !status.ok())
			return status.error();

		for (const auto &[id, camera] : cameras->members) {
			Result<SettingTexts> texts = readCamera(document, *camera);
			if (!texts)
				return texts.error();
			file[std::string(id)] = std::move(*texts);
		}
	}

	return file;
}

CameraSettings loadSettings(const std::vector<std::string> &paths, const std::string &cameraId,
			    std::vector<std::string> *problems)
{
	CameraSettings settings;

	for (const std::string &path : paths) {
		Result<SettingsFile> file = readSettingsFile(path);
		if (!file && problems)
			problems->push_back(file.error().message);
		if (!file)
			continue;

		for (const auto &[key, value] : (*file)[cameraId]) {
			const Result<std::string> taken = settings.set(key, value.text);
			if (!taken && problems)
				problems->push_back(concat(path, ':', value.line, ": ", taken.error().message));
		}
	}

	return settings;
}

} /* namespace libcamera::padwalk */
