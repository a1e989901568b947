/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Writes the user's file of saved settings
 */

#include "settings_writer.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <yaml.h>

#include <libcamera/base/unique_fd.h>
#include <libcamera/base/utils.h>

#include "files.h"

namespace libcamera::padwalk {

namespace {

/* Nested mappings of scalars, which libyaml quotes where they need it. */
class YamlWriter
{
public:
	YamlWriter() { yaml_document_initialize(&document_, nullptr, nullptr, nullptr, 1, 1); }
	~YamlWriter() { yaml_document_delete(&document_); }

	/* The first is the root. */
	int mapping() { return yaml_document_add_mapping(&document_, nullptr, YAML_BLOCK_MAPPING_STYLE); }

	int scalar(const std::string &text)
	{
		return yaml_document_add_scalar(&document_, nullptr, reinterpret_cast<const yaml_char_t *>(text.data()),
						static_cast<int>(text.size()), YAML_ANY_SCALAR_STYLE);
	}

	/* Returns the \a value. */
	int add(int parent, const std::string &key, int value)
	{
		const int name = scalar(key);
		good_ = good_ && parent && name && value &&
			yaml_document_append_mapping_pair(&document_, parent, name, value);
		return value;
	}

	/* Unset if some text is not UTF-8. */
	std::optional<std::string> finish();

private:
	yaml_document_t document_ = {};
	bool good_ = true;
};

std::optional<std::string> YamlWriter::finish()
{
	const auto append = [](void *target, unsigned char *bytes, size_t size) {
		static_cast<std::string *>(target)->append(reinterpret_cast<const char *>(bytes), size);
		return 1;
	};

	std::string text;
	yaml_emitter_t emitter;
	if (!good_ || !yaml_emitter_initialize(&emitter))
		return std::nullopt;

	yaml_emitter_set_output(&emitter, append, &text);
	yaml_emitter_set_unicode(&emitter, 1);
	yaml_emitter_set_width(&emitter, -1);
	good_ = yaml_emitter_dump(&emitter, &document_) && yaml_emitter_close(&emitter);
	yaml_emitter_delete(&emitter);

	return good_ ? std::optional(text) : std::nullopt;
}

std::optional<std::string> settingsText(const SettingsFile &file)
{
	YamlWriter writer;
	const int root = writer.mapping();
	writer.add(root, "version", writer.scalar(kSettingsVersion));
	const int cameras = writer.add(root, "cameras", writer.mapping());

	for (const auto &[id, texts] : file) {
		const int camera = texts.empty() ? 0 : writer.add(cameras, id, writer.mapping());
		for (const auto &[key, value] : texts)
			writer.add(camera, key, writer.scalar(value.text));
	}

	return writer.finish();
}

} /* namespace */

Status changeSettings(const std::string &path, const std::string &cameraId,
		      const std::function<void(SettingTexts &)> &change)
{
	if (Status status = createDirectoriesFor(path); !status.ok())
		return status;

	/* On the directory, as the file is replaced. Some file systems have no locks. */
	const UniqueFD directory(open(utils::dirname(path).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
	flock(directory.get(), LOCK_EX);

	Result<SettingsFile> file = readSettingsFile(path);
	if (!file)
		return failure(-EBADMSG, file.error().message, "; correct or remove the file");

	change((*file)[cameraId]);

	const std::optional<std::string> text = settingsText(*file);
	if (!text)
		return failure(-EDOM, "settings must be valid UTF-8");
	if (text->size() + 100 > kLargestSettingsFile)
		return failure(-EBADMSG, path, " would be larger than ", kLargestSettingsFile, " bytes");

	return writeFile(path, "# 'padwalk set' rewrites this file, and keeps no comments.\n" + *text);
}

} /* namespace libcamera::padwalk */
