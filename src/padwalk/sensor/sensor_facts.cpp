/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What is known of raw sensors, and their drivers do not tell
 */

#include "padwalk/sensor/sensor_facts.h"

#include <charconv>
#include <mutex>
#include <set>

#include "libcamera/internal/camera_sensor_properties.h"

#include "padwalk/base/entry_files.h"
#include "padwalk/base/regular_file.h"
#include "padwalk/base/user_files.h"
#include "padwalk/base/words.h"

namespace libcamera::padwalk {

namespace {

constexpr std::string_view kSensorsVersion = "1";

constexpr double kLongestStartup = 30;

/* Reads the values of one fact, and keeps the first fault. */
class FactReader
{
public:
	FactReader(const YamlDocument &document, const YamlNode &fact, std::string_view name)
		: document_(document), fact_(fact), name_(name), fault_(document.expectMapping(fact).error())
	{
		if (text("source").empty())
			fail(fact_, "has no 'source'");
	}

	bool has(const char *key) const { return fact_.find(key); }

	std::string text(const char *key)
	{
		read_.insert(key);
		return has(key) ? lowerCase(fact_.find(key)->text) : "";
	}

	double number(const char *key, double min, double max)
	{
		const std::string word = text(key);
		double value = 0.0;
		const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
		if (error == std::errc() && end == word.data() + word.size() && value >= min && value <= max)
			return value;

		refuse(key, concat("a number from ", min, " to ", max));
		return min;
	}

	unsigned int wholeNumber(const char *key, double min, double max)
	{
		const double value = number(key, min, max);
		if (value != std::floor(value))
			refuse(key, "a whole number");
		return static_cast<unsigned int>(value);
	}

	void refuse(const char *key, const std::string &expected)
	{
		fail(has(key) ? *fact_.find(key) : fact_, concat("needs '", key, "' to be ", expected));
	}

	Status finish()
	{
		for (const auto &[key, value] : fact_.members) {
			if (!read_.contains(key))
				fail(*value, "has no use for " + YamlDocument::quoted(key));
		}
		return fault_;
	}

private:
	void fail(const YamlNode &node, const std::string &what)
	{
		if (!fault_.code)
			fault_ = document_.error(node.line, '\'', name_, "' ", what);
	}

	const YamlDocument &document_;
	const YamlNode &fact_;
	const std::string_view name_;
	Error fault_;
	std::set<std::string_view> read_;
};

void readGainFact(FactReader &fact, SensorFacts &facts)
{
	const std::string law = fact.text("law");
	if (law == "linear")
		facts.gain = { GainLaw::Kind::Linear, fact.number("divisor", 1, UINT16_MAX),
			       fact.has("offset") ? fact.number("offset", -UINT16_MAX, UINT16_MAX) : 0.0 };
	else if (law == "reciprocal")
		facts.gain = { GainLaw::Kind::Reciprocal, fact.number("pole", 2, UINT16_MAX + 1) };
	else if (law == "decibels")
		facts.gain = { GainLaw::Kind::Decibels, fact.number("step", 0.001, 12) };
	else
		fact.refuse("law", "linear, reciprocal or decibels");

	const std::string assumed = fact.has("assumed") ? fact.text("assumed") : "false";
	facts.gainIsAssumed = assumed == "true" || assumed == "yes";
	if (!facts.gainIsAssumed && assumed != "false" && assumed != "no")
		fact.refuse("assumed", "true or false");
}

Status readFact(const YamlDocument &document, std::string_view name, const YamlNode &node, SensorFacts &facts)
{
	FactReader fact(document, node, name);

	if (name == "gain") {
		readGainFact(fact, facts);
	} else if (name == "digital-gain") {
		facts.digitalUnity = fact.wholeNumber("unity", 0, UINT16_MAX + 1);
	} else if (name == "black-level") {
		facts.blackLevel.emplace();
		if (fact.text("value") != "varies")
			*facts.blackLevel = fact.wholeNumber("value", 0, INT16_MAX);
	} else if (name == "delays") {
		facts.delays = { fact.wholeNumber("exposure", 1, SensorDelays::kLongest),
				 fact.wholeNumber("gain", 1, SensorDelays::kLongest),
				 fact.wholeNumber("blanking", 1, SensorDelays::kLongest), 0 };
	} else if (name == "startup-frames") {
		facts.startupFrames = fact.wholeNumber("count", 0, kLongestStartup);
	} else {
		return document.error(node.line, YamlDocument::quoted(name),
				      " is none of gain, digital-gain, black-level, delays and startup-frames");
	}

	return fact.finish();
}

Status readSensor(const YamlDocument &document, const YamlNode &entry, std::map<std::string, SensorFacts> &sensors)
{
	const YamlNode *model = entry.find("model");
	if (!model || model->text.empty())
		return document.error(entry.line, "the entry has no 'model'");

	for (const auto &[name, fact] : entry.members) {
		if (name == "model")
			continue;
		if (Status status = readFact(document, name, *fact, sensors[model->text]); !status.ok())
			return status;
	}
	return {};
}

} /* namespace */

SensorDelays delaysOf(const std::string &model, const SensorFacts &facts)
{
	if (facts.delays)
		return *facts.delays;

	/* It has zeroes where nobody has measured. */
	const CameraSensorProperties *known = CameraSensorProperties::get(model);
	if (!known || !known->sensorDelays.exposureDelay)
		return {};

	const CameraSensorProperties::SensorDelays &delays = known->sensorDelays;
	return { delays.exposureDelay, delays.gainDelay, delays.vblankDelay, 0 };
}

/* A handler that has run for days must agree with an IPA module that has just started. */
std::shared_ptr<const SensorDatabase> SensorDatabase::current()
{
	static std::mutex mutex;
	static std::shared_ptr<const SensorDatabase> loaded;
	static FileStamps loadedStamps;

	const std::vector<std::string> paths = configurationFiles("sensors.yaml");
	FileStamps stamps = stampsOf(paths);
	const std::lock_guard lock(mutex);
	if (loaded && stamps == loadedStamps)
		return loaded;

	SensorDatabase database;
	const Status builtIn = database.add(builtInText_, "sensors.yaml");
	database.problems_ =
		loadEntryFiles(paths, [&](const YamlDocument &document) { return database.add(document); });
	if (!builtIn.ok())
		database.problems_.push_back(builtIn.error().message);

	loadedStamps = std::move(stamps);
	return loaded = std::make_shared<const SensorDatabase>(std::move(database));
}

Status SensorDatabase::add(std::string_view text, const std::string &fileName)
{
	YamlDocument document(fileName, kLargestEntryFile);
	const Status status = document.parse(text);
	return status.ok() ? add(document) : status;
}

Status SensorDatabase::add(const YamlDocument &document)
{
	std::map<std::string, SensorFacts> merged = sensors_;
	const auto read = [&](std::string_view, const YamlNode &entry) { return readSensor(document, entry, merged); };

	const Status status = readEntries(document, kSensorsVersion, { "sensors" }, read);
	if (status.ok())
		sensors_ = std::move(merged);
	return status;
}

SensorFacts SensorDatabase::of(const std::string &model) const
{
	const auto entry = sensors_.find(model);
	return entry == sensors_.end() ? SensorFacts() : entry->second;
}

} /* namespace libcamera::padwalk */
