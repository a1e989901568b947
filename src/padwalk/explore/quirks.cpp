/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What is known of particular drivers
 */

#include "padwalk/explore/quirks.h"

#include <algorithm>
#include <errno.h>
#include <string.h>
#include <yaml.h>

#include <libcamera/base/file.h>
#include <libcamera/base/utils.h>

#include "padwalk/base/formats.h"

namespace libcamera::padwalk {

namespace {

constexpr size_t kMaxFileSize = 65536;
constexpr std::string_view kVersion = "1";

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
	{ "sources", "usable-codes", Quirk::UsableCode },
	{ "sources", "ignore", Quirk::Ignore },
	{ "drivers", "parameters-optional", Quirk::ParametersOptional },
	{ "drivers", "single-node", Quirk::SingleNode },
	{ "drivers", "node-centric", Quirk::NodeCentric },
	{ "drivers", "usable-codes", Quirk::UsableCode },
	{ "drivers", "usable-formats", Quirk::UsableFormat },
	{ "drivers", "ignore", Quirk::Ignore },
};

/* libcamera's parser reads files only, and keeps no line numbers for messages. */
class Document
{
public:
	using Mapping = std::map<std::string, const yaml_node_t *>;

	explicit Document(std::string fileName)
		: fileName_(std::move(fileName)) {}
	~Document() { yaml_document_delete(&document_); }

	Status parse(std::string_view text);

	const yaml_node_t *root() { return yaml_document_get_root_node(&document_); }
	Result<Mapping> mapping(const yaml_node_t *node);
	Result<std::vector<const yaml_node_t *>> list(const yaml_node_t *node);

	/* Empty for anything but a scalar. */
	static std::string scalar(const yaml_node_t *node);

	template<typename... Parts>
	Error error(const yaml_node_t *node, const Parts &...parts) const
	{
		return failure(-EINVAL, fileName_, ':', node->start_mark.line + 1, ": ", parts...);
	}

private:
	LIBCAMERA_DISABLE_COPY_AND_MOVE(Document)

	std::string fileName_;
	yaml_document_t document_ = {};
};

Status Document::parse(std::string_view text)
{
	if (text.size() > kMaxFileSize)
		return failure(-EFBIG, fileName_, ": larger than ", kMaxFileSize, " bytes");

	yaml_parser_t parser;
	if (!yaml_parser_initialize(&parser))
		return failure(-ENOMEM, fileName_, ": ", strerror(ENOMEM));

	const std::string copy(text);
	yaml_parser_set_input_string(&parser, reinterpret_cast<const unsigned char *>(copy.c_str()),
				     copy.size());

	Status status;
	yaml_document_t second = {};
	if (!yaml_parser_load(&parser, &document_) || !yaml_parser_load(&parser, &second)) {
		if (parser.error == YAML_READER_ERROR)
			status = failure(-EINVAL, fileName_, ": ", parser.problem, " at byte ",
					 parser.problem_offset, "; save the file as UTF-8");
		else
			status = failure(-EINVAL, fileName_, ':', parser.problem_mark.line + 1, ": ",
					 parser.problem ? parser.problem : "not valid YAML");
	} else if (const yaml_node_t *extra = yaml_document_get_root_node(&second)) {
		status = error(extra, "a second YAML document; merge it into the first");
	}

	yaml_document_delete(&second);
	yaml_parser_delete(&parser);
	return status;
}

Result<Document::Mapping> Document::mapping(const yaml_node_t *node)
{
	if (node->type != YAML_MAPPING_NODE)
		return error(node, "expected lines of the form 'key: value'");

	Mapping result;
	const auto &pairs = node->data.mapping.pairs;
	for (const yaml_node_pair_t *pair = pairs.start; pair != pairs.top; pair++) {
		const yaml_node_t *key = yaml_document_get_node(&document_, pair->key);
		if (!result.emplace(scalar(key), yaml_document_get_node(&document_, pair->value)).second)
			return error(key, '\'', scalar(key), "' is given twice");
	}

	return result;
}

Result<std::vector<const yaml_node_t *>> Document::list(const yaml_node_t *node)
{
	std::vector<const yaml_node_t *> result;
	if (node->type == YAML_SCALAR_NODE && scalar(node).empty())
		return result;
	if (node->type != YAML_SEQUENCE_NODE)
		return error(node, "expected a list of entries, each beginning with '- '");

	const auto &items = node->data.sequence.items;
	for (const yaml_node_item_t *item = items.start; item != items.top; item++)
		result.push_back(yaml_document_get_node(&document_, *item));
	return result;
}

std::string Document::scalar(const yaml_node_t *node)
{
	if (node->type != YAML_SCALAR_NODE)
		return {};

	return { reinterpret_cast<const char *>(node->data.scalar.value), node->data.scalar.length };
}

std::optional<bool> toBoolean(std::string text)
{
	std::ranges::transform(text, text.begin(), [](unsigned char c) { return tolower(c); });
	if (text == "true" || text == "yes")
		return true;
	if (text == "false" || text == "no")
		return false;

	return std::nullopt;
}

/* The name in the table of a quirk that concerns one code or format. */
std::string partOf(const std::string &owner, const std::string &part)
{
	return owner + ' ' + part;
}

/* Each true or false of a quirk, by its name in the table. */
Result<Document::Mapping> settingsOf(Document &document, const std::string &owner, Quirk quirk, const yaml_node_t *value)
{
	if (quirk != Quirk::UsableCode && quirk != Quirk::UsableFormat)
		return Document::Mapping{ { owner, value } };

	Result<Document::Mapping> parts = document.mapping(value);
	if (!parts)
		return parts;

	Document::Mapping settings;
	for (const auto &[name, setting] : *parts) {
		const std::optional<uint32_t> code = busCodeFromName(name);
		if (quirk == Quirk::UsableCode && !code)
			return document.error(setting, '\'', name, "' is no bus code; write it as 'padwalk pads' does");
		if (quirk == Quirk::UsableFormat && !PixelFormat::fromString(name).isValid())
			return document.error(setting, '\'', name, "' is no format; write it as 'padwalk formats' does");

		settings[partOf(owner, quirk == Quirk::UsableCode ? busCodeName(*code) : name)] = setting;
	}

	return settings;
}

template<typename Table>
Status readEntry(Document &document, const yaml_node_t *node, std::string_view list, Table &table)
{
	Result<Document::Mapping> entry = document.mapping(node);
	if (!entry)
		return entry.error();

	const std::string nameKey = list == "sources" ? "model" : "driver";
	for (const std::string &key : { nameKey, std::string("reason") }) {
		if (!entry->contains(key) || Document::scalar(entry->at(key)).empty())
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

		const Result<Document::Mapping> settings = settingsOf(document, Document::scalar(entry->at(nameKey)), known->quirk, value);
		if (!settings)
			return settings.error();

		for (const auto &[name, text] : *settings) {
			const std::optional<bool> setting = toBoolean(Document::scalar(text));
			if (!setting)
				return document.error(text, '\'', key, "' must be true or false");

			table[{ name, known->quirk }] = *setting;
		}
	}

	return {};
}

template<typename Table>
std::optional<bool> lookUp(const Table &table, const std::string &name, Quirk quirk)
{
	const auto entry = table.find({ name, quirk });
	return entry == table.end() ? std::nullopt : std::optional(entry->second);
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

	std::string text(kMaxFileSize + 1, '\0');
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
		if (!status && problems)
			problems->push_back(status.error().message);
	}

	return quirks;
}

Status Quirks::add(std::string_view text, const std::string &fileName)
{
	Document document(fileName);
	if (Status status = document.parse(text); !status || !document.root())
		return status;

	const Result<Document::Mapping> top = document.mapping(document.root());
	if (!top)
		return top.error();

	if (!top->contains("version"))
		return document.error(document.root(), "'version: ", kVersion, "' is missing");
	if (const yaml_node_t *version = top->at("version"); Document::scalar(version) != kVersion)
		return document.error(version, "format version '", Document::scalar(version),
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
			    !status)
				return status;
		}
	}

	*this = std::move(merged);
	return {};
}

std::optional<bool> Quirks::ofSource(const std::string &model, Quirk quirk) const
{
	return lookUp(sources_, model, quirk);
}

std::optional<bool> Quirks::ofDriver(const std::string &driver, Quirk quirk) const
{
	return lookUp(drivers_, driver, quirk);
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

} /* namespace libcamera::padwalk */
