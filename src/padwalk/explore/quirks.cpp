/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What is known of particular drivers
 */

#include "padwalk/explore/quirks.h"

#include <algorithm>
#include <array>
#include <errno.h>
#include <fnmatch.h>

#include <linux/v4l2-controls.h>

#include <libcamera/base/utils.h>

#include "padwalk/base/entry_files.h"
#include "padwalk/base/formats.h"
#include "padwalk/base/user_files.h"
#include "padwalk/base/words.h"

namespace libcamera::padwalk {

namespace {

constexpr std::string_view kVersion = "1";
constexpr std::string_view kArrow = " -> ";
/* Far beyond the kernel's names. The table repeats the name for each code, format or link. */
constexpr size_t kSignificantNameLength = 256;

struct QuirkName {
	std::string_view list;
	std::string_view name;
	Quirk quirk;
};

constexpr QuirkName kQuirkNames[] = {
	{ "sources", "no-try-format", Quirk::NoTryFormat },
	{ "sources", "confirm-sizes", Quirk::ConfirmSizes },
	{ "sources", "flips-change-bayer-order", Quirk::FlipsChangeBayerOrder },
	{ "sources", "hflip-shifts-bayer-order", Quirk::HflipShiftsBayerOrder },
	{ "sources", "vflip-shifts-bayer-order", Quirk::VflipShiftsBayerOrder },
	{ "sources", "monochrome", Quirk::Monochrome },
	{ "sources", "any-slower-rate", Quirk::AnySlowerRate },
	{ "sources", "wrong-selections", Quirk::WrongSelections },
	{ "sources", "fixed-line-length", Quirk::FixedLineLength },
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
	{ "drivers", "prefer-isp", Quirk::PreferIsp },
	{ "drivers", "stamps-frame-start", Quirk::StampsFrameStart },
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
		return { { { "front", V4L2_CAMERA_ORIENTATION_FRONT },
			   { "back", V4L2_CAMERA_ORIENTATION_BACK },
			   { "external", V4L2_CAMERA_ORIENTATION_EXTERNAL } },
			 "front, back or external" };
	case Quirk::UnscaledFormat:
		return { { { "false", 0 },
			   { "no", 0 },
			   { "1", 1 },
			   { "2", 2 },
			   { "4", 4 },
			   { "8", 8 },
			   { "16", 16 },
			   { "32", 32 },
			   { "64", 64 } },
			 "a power of two up to 64, or false" };
	default:
		return { { { "true", 1 }, { "yes", 1 }, { "false", 0 }, { "no", 0 } }, "true or false" };
	}
}

constexpr std::array<std::string_view, 6> kValidations = {
	"size", "field", "format", "yuv", "rgb-order", "colorspace"
};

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
	if (!words.eof() &&
	    (!(words >> since >> major >> dot >> minor) || since != "since" || dot != '.' || !words.eof()))
		return std::nullopt;

	return Validation{ attribute, major << 16 | minor << 8 };
}

/* The name in the table of a quirk that concerns one code, format or link. */
std::string partOf(const std::string &owner, const std::string &part)
{
	return owner + ' ' + part;
}

using QuirkSettings = std::map<std::string, const YamlNode *>;

/* Empty if the \a name is one that the \a quirk takes. */
std::string objectionTo(const std::string &name, Quirk quirk)
{
	const bool ofFormats = quirk == Quirk::UsableFormat || quirk == Quirk::UnscaledFormat;

	if (quirk == Quirk::UsableCode && !busCodeFromName(name))
		return "is no bus code; write it as 'padwalk pads' does";
	if (ofFormats && !PixelFormat::fromString(name).isValid())
		return "is no format; write it as 'padwalk formats' does";
	if (quirk == Quirk::UsableLink && name.find(kArrow) == std::string::npos)
		return "is no link; write it as 'SOURCE -> SINK'";
	if (quirk == Quirk::NodeValidates && !toValidation(name))
		return concat("is none of ", utils::join(kValidations, ", "), ", alone or as in 'size since 6.13'");

	return {};
}

/* Each value of a quirk, by its name in the table. */
Result<QuirkSettings> settingsOf(const YamlDocument &document, const std::string &owner, Quirk quirk,
				 const YamlNode &value)
{
	const bool ofFormats = quirk == Quirk::UsableFormat || quirk == Quirk::UnscaledFormat;
	if (!ofFormats && quirk != Quirk::UsableCode && quirk != Quirk::UsableLink && quirk != Quirk::NodeValidates)
		return QuirkSettings{ { owner, &value } };

	if (Status status = document.expectMapping(value); !status.ok())
		return status.error();

	QuirkSettings settings;
	for (const auto &[key, setting] : value.members) {
		const std::string name(key);
		if (const std::string objection = objectionTo(name, quirk); !objection.empty())
			return document.error(setting->line, YamlDocument::quoted(name), ' ', objection);

		const std::optional<uint32_t> code = quirk == Quirk::UsableCode ? busCodeFromName(name) : std::nullopt;
		settings[partOf(owner, code ? busCodeName(*code) : name)] = setting;
	}

	return settings;
}

template<typename Table>
Status readEntry(const YamlDocument &document, const YamlNode &entry, std::string_view list, Table &table)
{
	const char *nameKey = list == "sources" ? "model" : "driver";
	for (const char *key : { nameKey, "reason" }) {
		if (!entry.find(key) || entry.find(key)->text.empty())
			return document.error(entry.line, "the entry has no '", key, '\'');
	}

	const std::string owner = entry.find(nameKey)->text.substr(0, kSignificantNameLength);

	for (const auto &[key, value] : entry.members) {
		if (key == nameKey || key == "reason")
			continue;

		const auto *known = std::ranges::find_if(kQuirkNames, [list, &name = key](const QuirkName &quirk) {
			return quirk.list == list && quirk.name == name;
		});
		if (known == std::end(kQuirkNames))
			return document.error(value->line, YamlDocument::quoted(key), " is no quirk of ", list);

		const Result<QuirkSettings> settings = settingsOf(document, owner, known->quirk, *value);
		if (!settings)
			return settings.error();

		const Choices choices = choicesOf(known->quirk);
		for (const auto &[name, setting] : *settings) {
			const std::string word = lowerCase(setting->text);
			if (!choices.values.contains(word))
				return document.error(setting->line, '\'', key, "' must be ", choices.description);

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
bool matchesLink(const std::string &pattern, const std::string &source, const std::string &sink)
{
	const size_t start = std::min(source.find_first_of("0123456789"), source.size());
	const std::string number = source.substr(start, source.find_first_not_of("0123456789", start) - start);

	std::string numbered;
	for (char c : pattern)
		numbered += c == '#' ? std::string_view(number) : std::string_view(&c, 1);

	return fnmatch(numbered.c_str(), (source + std::string(kArrow) + sink).c_str(), 0) == 0;
}

} /* namespace */

Quirks Quirks::builtIn()
{
	static const Quirks parsed = [] {
		Quirks quirks;
		std::ignore = quirks.add(builtInText_, "quirks.yaml");
		return quirks;
	}();
	return parsed;
}

Quirks Quirks::load(std::vector<std::string> *problems)
{
	Quirks quirks = builtIn();

	const std::vector<std::string> faults = loadEntryFiles(
		configurationFiles("quirks.yaml"), [&](const YamlDocument &document) { return quirks.add(document); });
	if (problems)
		problems->insert(problems->end(), faults.begin(), faults.end());

	return quirks;
}

Status Quirks::add(std::string_view text, const std::string &fileName)
{
	YamlDocument document(fileName, kLargestEntryFile);
	const Status status = document.parse(text);
	return status.ok() ? add(document) : status;
}

Status Quirks::add(const YamlDocument &document)
{
	Quirks merged = *this;
	const auto read = [&](std::string_view list, const YamlNode &entry) {
		return readEntry(document, entry, list, list == "sources" ? merged.sources_ : merged.drivers_);
	};

	const Status status = readEntries(document, kVersion, { "sources", "drivers" }, read);
	if (status.ok())
		*this = std::move(merged);
	return status;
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
	const std::optional<unsigned int> multiple =
		lookUp<unsigned int>(drivers_, partOf(driver, format.toString()), Quirk::UnscaledFormat);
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
				if (matchesLink(key.first.substr(prefix.size()),
						topology.entities[link.source.entity].name,
						topology.entities[link.sink.entity].name))
					link.unusable = !usable;
			}
		}
	}
}

} /* namespace libcamera::padwalk */
