/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What is known of particular drivers
 */

#include "padwalk/explore/quirks.h"

#include <algorithm>
#include <array>
#include <errno.h>
#include <fnmatch.h>
#include <string.h>

#include <linux/v4l2-controls.h>

#include <libcamera/base/file.h>
#include <libcamera/base/utils.h>

#include "padwalk/base/formats.h"
#include "padwalk/explore/yaml_document.h"

namespace libcamera::padwalk {

namespace {

constexpr std::string_view kVersion = "1";
constexpr std::string_view kArrow = " -> ";

struct QuirkName {
	std::string_view list;
	std::string_view name;
	Quirk quirk;
};

constexpr QuirkName kQuirkNames[] = {
	{ "sources", "no-try-format", Quirk::NoTryFormat },
	{ "sources", "confirm-sizes", Quirk::ConfirmSizes },
	{ "sources", "flips-change-bayer-order", Quirk::FlipsChangeBayerOrder },
	{ "sources", "any-slower-rate", Quirk::AnySlowerRate },
	{ "sources", "wrong-selections", Quirk::WrongSelections },
	{ "sources", "rotation", Quirk::Rotation },
	{ "sources", "location", Quirk::Location },
	{ "sources", "usable-codes", Quirk::UsableCode },
	{ "sources", "ignore", Quirk::Ignore },
	{ "drivers", "parameters-optional", Quirk::ParametersOptional },
	{ "drivers", "single-node", Quirk::SingleNode },
	{ "drivers", "node-centric", Quirk::NodeCentric },
	{ "drivers", "node-per-stream", Quirk::NodePerStream },
	{ "drivers", "node-validates", Quirk::NodeValidates },
	{ "drivers", "eight-bit-isp", Quirk::EightBitIsp },
	{ "drivers", "usable-links", Quirk::UsableLink },
	{ "drivers", "usable-codes", Quirk::UsableCode },
	{ "drivers", "usable-formats", Quirk::UsableFormat },
	{ "drivers", "unscaled-formats", Quirk::UnscaledFormat },
	{ "drivers", "ignore", Quirk::Ignore },
};

struct Choices {
	std::map<std::string, int32_t> values;
	const char *description;
};

Choices choicesOf(Quirk quirk)
{
	switch (quirk) {
	case Quirk::Rotation:
		return { { { "0", 0 }, { "90", 90 }, { "180", 180 }, { "270", 270 } }, "0, 90, 180 or 270" };
	case Quirk::Location:
		return { { { "front", V4L2_CAMERA_ORIENTATION_FRONT }, { "back", V4L2_CAMERA_ORIENTATION_BACK }, { "external", V4L2_CAMERA_ORIENTATION_EXTERNAL } },
			 "front, back or external" };
	case Quirk::UnscaledFormat:
		return { { { "false", 0 }, { "no", 0 }, { "1", 1 }, { "2", 2 }, { "4", 4 }, { "8", 8 }, { "16", 16 }, { "32", 32 }, { "64", 64 } },
			 "a power of two up to 64, or false" };
	default:
		return { { { "true", 1 }, { "yes", 1 }, { "false", 0 }, { "no", 0 } }, "true or false" };
	}
}

constexpr std::array<std::string_view, 6> kValidations = { "size", "field", "format", "yuv", "rgb-order", "colorspace" };

struct Validation {
	std::string attribute;
	/* A version of Linux, as in Topology::kernelVersion. */
	uint32_t since = 0;
};

/* "field", or "field since 6.13". */
std::optional<Validation> toValidation(const std::string &text)
{
	std::istringstream words(text);
	std::string attribute, since;
	unsigned int major = 0, minor = 0;
	char dot = 0;

	words >> attribute;
	if (!std::ranges::count(kValidations, attribute))
		return std::nullopt;
	if (!words.eof() && (!(words >> since >> major >> dot >> minor) || since != "since" || dot != '.' || !words.eof()))
		return std::nullopt;

	return Validation{ attribute, major << 16 | minor << 8 };
}

/* The name in the table of a quirk that concerns one code, format or link. */
std::string partOf(const std::string &owner, const std::string &part)
{
	return owner + ' ' + part;
}

/* Each value of a quirk, by its name in the table. */
Result<YamlDocument::Mapping> settingsOf(YamlDocument &document, const std::string &owner, Quirk quirk, const yaml_node_t *value)
{
	const bool ofFormats = quirk == Quirk::UsableFormat || quirk == Quirk::UnscaledFormat;
	if (!ofFormats && quirk != Quirk::UsableCode && quirk != Quirk::UsableLink && quirk != Quirk::NodeValidates)
		return YamlDocument::Mapping{ { owner, value } };

	Result<YamlDocument::Mapping> parts = document.mapping(value);
	if (!parts)
		return parts;

	YamlDocument::Mapping settings;
	for (const auto &[name, setting] : *parts) {
		const std::optional<uint32_t> code = busCodeFromName(name);
		if (quirk == Quirk::UsableCode && !code)
			return document.error(setting, '\'', name, "' is no bus code; write it as 'padwalk pads' does");
		if (ofFormats && !PixelFormat::fromString(name).isValid())
			return document.error(setting, '\'', name, "' is no format; write it as 'padwalk formats' does");
		if (quirk == Quirk::UsableLink && name.find(kArrow) == std::string::npos)
			return document.error(setting, '\'', name, "' is no link; write it as 'SOURCE -> SINK'");
		if (quirk == Quirk::NodeValidates && !toValidation(name))
			return document.error(setting, '\'', name, "' is none of ", utils::join(kValidations, ", "), ", alone or as in 'size since 6.13'");

		settings[partOf(owner, quirk == Quirk::UsableCode ? busCodeName(*code) : name)] = setting;
	}

	return settings;
}

template<typename Table>
Status readEntry(YamlDocument &document, const yaml_node_t *node, std::string_view list, Table &table)
{
	Result<YamlDocument::Mapping> entry = document.mapping(node);
	if (!entry)
		return entry.error();

	const std::string nameKey = list == "sources" ? "model" : "driver";
	for (const std::string &key : { nameKey, std::string("reason") }) {
		if (!entry->contains(key) || YamlDocument::scalar(entry->at(key)).empty())
			return document.error(node, "the entry has no '", key, '\'');
	}

	for (const auto &[key, value] : *entry) {
		if (key == nameKey || key == "reason")
			continue;

		const auto *known = std::ranges::find_if(kQuirkNames, [list, &name = key](const QuirkName &quirk) {
			return quirk.list == list && quirk.name == name;
		});
		if (known == std::end(kQuirkNames))
			return document.error(value, '\'', key, "' is no quirk of ", list);

		const Result<YamlDocument::Mapping> settings = settingsOf(document, YamlDocument::scalar(entry->at(nameKey)), known->quirk, value);
		if (!settings)
			return settings.error();

		for (const auto &[name, text] : *settings) {
			std::string word = YamlDocument::scalar(text);
			std::ranges::transform(word, word.begin(), [](unsigned char c) { return tolower(c); });

			const Choices choices = choicesOf(known->quirk);
			if (!choices.values.contains(word))
				return document.error(text, '\'', key, "' must be ", choices.description);

			table[{ name, known->quirk }] = choices.values.at(word);
		}
	}

	return {};
}

template<typename Value, typename Table>
std::optional<Value> lookUp(const Table &table, const std::string &name, Quirk quirk)
{
	const auto entry = table.find({ name, quirk });
	return entry == table.end() ? std::nullopt : std::optional(static_cast<Value>(entry->second));
}

/* A shell pattern, in which '#' stands for the first number in the name of the \a source. */
bool matchesLink(std::string pattern, const std::string &source, const std::string &sink)
{
	const size_t start = std::min(source.find_first_of("0123456789"), source.size());
	const std::string number = source.substr(start, source.find_first_not_of("0123456789", start) - start);

	for (size_t place; (place = pattern.find('#')) != std::string::npos;)
		pattern.replace(place, 1, number);

	return fnmatch(pattern.c_str(), (source + std::string(kArrow) + sink).c_str(), 0) == 0;
}

std::vector<std::string> configurationDirectories()
{
	std::vector<std::string> directories = { "/etc" };

	const char *config = utils::secure_getenv("XDG_CONFIG_HOME");
	const char *home = utils::secure_getenv("HOME");
	if (config && *config)
		directories.emplace_back(config);
	else if (home)
		directories.push_back(std::string(home) + "/.config");

	return directories;
}

Status addFile(Quirks &quirks, const std::string &path)
{
	File file(path);
	if (!file.exists())
		return {};
	if (!file.open(File::OpenModeFlag::ReadOnly))
		return failure(file.error(), path, ": ", strerror(-file.error()));

	std::string text(YamlDocument::kMaxSize + 1, '\0');
	const ssize_t length = file.read({ reinterpret_cast<uint8_t *>(text.data()), text.size() });
	if (length < 0)
		return failure(length, path, ": ", strerror(-length));

	return quirks.add({ text.data(), static_cast<size_t>(length) }, path);
}

} /* namespace */

Quirks Quirks::builtIn()
{
	Quirks quirks;
	std::ignore = quirks.add(builtInText_, "quirks.yaml");
	return quirks;
}

Quirks Quirks::load(std::vector<std::string> *problems)
{
	Quirks quirks = builtIn();

	for (const std::string &directory : configurationDirectories()) {
		const Status status = addFile(quirks, directory + "/padwalk/quirks.yaml");
		if (!status.ok() && problems)
			problems->push_back(status.error().message);
	}

	return quirks;
}

Status Quirks::add(std::string_view text, const std::string &fileName)
{
	YamlDocument document(fileName);
	if (Status status = document.parse(text); !status.ok() || !document.root())
		return status;

	const Result<YamlDocument::Mapping> top = document.mapping(document.root());
	if (!top)
		return top.error();

	if (!top->contains("version"))
		return document.error(document.root(), "'version: ", kVersion, "' is missing");
	if (const yaml_node_t *version = top->at("version"); YamlDocument::scalar(version) != kVersion)
		return document.error(version, "format version '", YamlDocument::scalar(version),
				      "' is not known to this padwalk, which reads version ", kVersion);

	Quirks merged = *this;
	for (const auto &[key, value] : *top) {
		if (key == "version")
			continue;
		if (key != "sources" && key != "drivers")
			return document.error(value, "unknown key '", key, "'; expected 'sources' or 'drivers'");

		const Result<std::vector<const yaml_node_t *>> entries = document.list(value);
		if (!entries)
			return entries.error();

		for (const yaml_node_t *entry : *entries) {
			if (Status status = readEntry(document, entry, key,
						      key == "sources" ? merged.sources_ : merged.drivers_);
			    !status.ok())
				return status;
		}
	}

	*this = std::move(merged);
	return {};
}

std::optional<bool> Quirks::ofSource(const std::string &model, Quirk quirk) const
{
	return lookUp<bool>(sources_, model, quirk);
}

std::optional<bool> Quirks::ofDriver(const std::string &driver, Quirk quirk) const
{
	return lookUp<bool>(drivers_, driver, quirk);
}

bool Quirks::isUsable(const std::string &model, const std::string &driver, uint32_t code) const
{
	return ofSource(partOf(model, busCodeName(code)), Quirk::UsableCode).value_or(true) &&
	       ofDriver(partOf(driver, busCodeName(code)), Quirk::UsableCode).value_or(true);
}

bool Quirks::isUsable(const std::string &driver, const PixelFormat &format) const
{
	return ofDriver(partOf(driver, format.toString()), Quirk::UsableFormat).value_or(true);
}

std::optional<unsigned int> Quirks::unscaledMultiple(const std::string &driver, const PixelFormat &format) const
{
	const std::optional<unsigned int> multiple = lookUp<unsigned int>(drivers_, partOf(driver, format.toString()), Quirk::UnscaledFormat);
	return multiple == 0U ? std::nullopt : multiple;
}

std::optional<bool> Quirks::nodeValidates(const Topology &topology, const std::string &attribute) const
{
	const std::string prefix = partOf(topology.driver, "");
	std::map<uint32_t, bool> byVersion;

	for (const auto &[key, validates] : drivers_) {
		if (key.second != Quirk::NodeValidates || !key.first.starts_with(prefix))
			continue;

		const std::optional<Validation> rule = toValidation(key.first.substr(prefix.size()));
		if (rule && rule->attribute == attribute && rule->since <= topology.kernelVersion)
			byVersion[rule->since] = validates;
	}

	return byVersion.empty() ? std::nullopt : std::optional(byVersion.rbegin()->second);
}

std::map<uint32_t, int32_t> Quirks::mounting(const std::string &model) const
{
	std::map<uint32_t, int32_t> values;
	if (const std::optional<int32_t> rotation = lookUp<int32_t>(sources_, model, Quirk::Rotation))
		values[V4L2_CID_CAMERA_SENSOR_ROTATION] = *rotation;
	if (const std::optional<int32_t> location = lookUp<int32_t>(sources_, model, Quirk::Location))
		values[V4L2_CID_CAMERA_ORIENTATION] = *location;

	return values;
}

void Quirks::markUnusableLinks(Topology &topology) const
{
	const std::string prefix = partOf(topology.driver, "");

	/* A pattern that allows a link wins over one that forbids it. */
	for (bool allows : { false, true }) {
		for (const auto &[key, usable] : drivers_) {
			if (key.second != Quirk::UsableLink || bool(usable) != allows || !key.first.starts_with(prefix))
				continue;

			for (Link &link : topology.links) {
				if (matchesLink(key.first.substr(prefix.size()), topology.entities[link.source.entity].name,
						topology.entities[link.sink.entity].name))
					link.unusable = !usable;
			}
		}
	}
}

} /* namespace libcamera::padwalk */
