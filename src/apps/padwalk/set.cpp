/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk set: a camera's defaults for all programs
 */

#include <algorithm>
#include <filesystem>

#include <libcamera/base/utils.h>

#include <libcamera/camera.h>

#include "padwalk/base/user_files.h"
#include "padwalk/base/words.h"
#include "padwalk/settings/control_text.h"
#include "padwalk/settings/white_offsets.h"
#include "padwalk/tuning/tuning.h"

#include "commands.h"
#include "control_choices.h"
#include "handlers.h"
#include "settings_writer.h"
#include "terminal.h"

namespace libcamera::padwalk {

namespace {

constexpr Parameter kPairs{ Parameter::Words, "SETTING", "KEY=VALUE to save; with --reset, a KEY to forget" };
constexpr Parameter kReset{ Parameter::Flag, "--reset", "Forget the keys that are named, or else all of the camera's" };

/* What a camera has to be set. */
struct Settable {
	std::string key;
	/* Empty if there is none to tell. */
	std::string usual;
	std::string choices;
	/* Unless it is no control. */
	std::optional<ControlInfo> info;
};

Settable settableControl(const ControlId &id, const ControlInfo &info)
{
	return { id.name(), controlText(id, info.def()), controlChoices(id, info), info };
}

std::vector<Settable> settablesOf(const Camera &camera, const CameraHandlers &handlers, bool hasFlash)
{
	std::set<std::string> names = handlers.others;
	names.insert({ handlers.serving, kOwnHandler });
	names.erase("");

	std::vector<Settable> list = {
		{ kHandlerKey, "", utils::join(names, ", ") },
		{ kRotationKey, "0", kRotationChoices },
		{ kMirrorKey, "none", kMirrorChoices },
	};

	if (hasFlash)
		list.push_back({ kFlashKey, "off", kFlashChoices });

	/* Only padwalk's ISP has these, and it needs a tuning file where it has colour gains or meters the light. */
	if (camera.controls().count(&controls::ColourGains)) {
		for (const ControlId *id : { &kTint, &kWarmth })
			list.push_back(settableControl(*id, whiteOffsetInfo()));
	}
	if (camera.controls().count(&controls::ColourGains) || camera.controls().count(&controls::AeMeteringMode))
		list.push_back({ kTuningFileKey, "", "a path" });

	const size_t own = list.size();
	for (const auto &[id, info] : camera.controls()) {
		if (settingControl(id->name()) && (info.values().empty() || info.values().size() > 1))
			list.push_back(settableControl(*id, info));
	}

	std::ranges::sort(list.begin() + own, list.end(), {}, &Settable::key);
	return list;
}

/* Returns the text to save. */
Result<std::string> checkValue(const Settable &settable, std::string text)
{
	if (settable.key == kTuningFileKey && !text.empty()) {
		text = std::filesystem::absolute(text).lexically_normal();
		if (const Result<Tuning> tuning = Tuning::load(text); !tuning)
			return failure(-EBADMSG, tuning.error().message);
	}

	CameraSettings settings;
	const Result<std::string> saved = settings.set(settable.key, text);

	bool good = !!saved;
	if (good && settable.info)
		good = allows(*settable.info, settings.controls.begin()->second);
	else if (good && settable.key == kHandlerKey)
		good = concat(", ", settable.choices, ',').find(concat(' ', *saved, ',')) != std::string::npos;

	return good ? saved
		    : failure(-EDOM, settable.key, " cannot be '", text, "'; this camera takes ", settable.choices);
}

Result<SettingTexts> checkPairs(const std::vector<std::string> &pairs, const std::vector<Settable> &settables)
{
	SettingTexts texts;

	for (const std::string &pair : pairs) {
		const size_t equals = pair.find('=');
		if (equals == std::string::npos)
			return failure(-EDOM, '\'', pair, "' is not of the form KEY=VALUE");

		const std::string key = trimmed(pair.substr(0, equals));
		const auto settable = std::ranges::find(settables, settingKey(key).value_or(key), &Settable::key);
		if (settable == settables.end())
			return failure(-EDOM, "this camera has no setting '", key, "'; it has ",
				       utils::join(settables, ", ", [](const Settable &entry) { return entry.key; }));

		const Result<std::string> text = checkValue(*settable, pair.substr(equals + 1));
		if (!text)
			return text.error();
		texts[settable->key] = { *text };
	}

	return texts;
}

struct SavedValue {
	std::string text;
	std::string path;
};

std::map<std::string, SavedValue> savedValues(const std::string &id)
{
	std::map<std::string, SavedValue> values;

	for (const std::string &path : settingsPaths()) {
		Result<SettingsFile> file = readSettingsFile(path);
		for (const auto &[key, value] : file ? (*file)[id] : SettingTexts())
			values[key] = { value.text, path };
	}

	return values;
}

Exit showSettings(const CameraEntry &camera, std::vector<Settable> settables, bool asJson)
{
	const std::string &id = camera.capabilities->id;
	std::map<std::string, SavedValue> saved = savedValues(id);

	std::vector<std::string> problems;
	loadSettings(settingsPaths(), id, &problems);
	for (const std::string &problem : problems)
		warn("saved settings are left out: " + problem);

	for (const auto &[key, value] : saved) {
		if (!std::ranges::count(settables, key, &Settable::key))
			settables.push_back({ key, "", "nothing; this camera lacks it" });
	}

	Json json = camera.json();
	Json &list = json.add("settings", Json::array());
	Table table({ "Key", "Saved", "Default", "Can be" });

	for (const Settable &entry : settables) {
		const SavedValue &value = saved[entry.key];
		const bool fromSystem = value.path == settingsPaths()[0];

		table.add({ entry.key, value.text + (fromSystem ? " (system)" : ""), entry.usual, entry.choices });
		list.push(Json::object({ { "key", entry.key },
					 { "saved", textOrNull(value.text) },
					 { "file", textOrNull(value.path) },
					 { "default", textOrNull(entry.usual) },
					 { "choices", entry.choices } }));
	}

	if (asJson)
		return printJson(json);

	printLine(camera.title(), Style::Heading);
	table.print();
	return Exit::Success;
}

/* Says what will not show at once. */
void tellOfChange(const std::string &id, const CameraSettings &before, const std::string &serving)
{
	const CameraSettings now = loadSettings(settingsPaths(), id);

	if (now.handler != before.handler || now.quarterTurn() != before.quarterTurn())
		printLine("Programs see that when they next start. For PipeWire: systemctl --user restart pipewire "
			  "wireplumber");
	else if (!serving.empty() && serving != kOwnHandler)
		warn(concat("the handler ", serving,
			    " serves this camera, and knows no saved settings; handler=padwalk changes that"));

	if (now.quarterTurn() && !before.quarterTurn())
		printLine("A quarter turn is left to each program, as libcamera has it; 'padwalk webcam' makes it.");
}

Status forget(const std::string &id, const std::vector<std::string> &words)
{
	const std::map<std::string, SavedValue> saved = savedValues(id);
	std::set<std::string> keys;

	for (const std::string &word : words) {
		if (!settingKey(word) && !saved.contains(word))
			return failure(-EDOM, '\'', word, "' is no key; --reset takes keys without values");
		keys.insert(settingKey(word).value_or(word));
	}

	return changeSettings(settingsPaths().back(), id, [&](SettingTexts &texts) {
		std::erase_if(texts, [&](const auto &entry) { return keys.empty() || keys.contains(entry.first); });
	});
}

Exit reset(const std::string &id, const std::vector<std::string> &keys)
{
	const CameraSettings before = loadSettings(settingsPaths(), id);
	if (const Status status = forget(id, keys); !status.ok())
		return fail(status.error());

	for (const auto &[key, value] : savedValues(id)) {
		if (value.path == settingsPaths()[0])
			printLine(concat(value.path, " still has ", key, '=', value.text));
	}

	tellOfChange(id, before, {});
	return Exit::Success;
}

Exit setDefaults(const Arguments &arguments)
{
	const bool changes = arguments.has(kPairs) || arguments.has(kReset);
	if (changes && userConfigDirectory().empty())
		return fail(Exit::Failure, "neither XDG_CONFIG_HOME nor HOME names a directory");
	if (changes && arguments.has(kJson))
		return fail(Exit::Usage, "--json is for showing the settings");

	/* A camera that is gone can be forgotten by its id. */
	if (arguments.has(kReset) && !savedValues(arguments.value(kCamera)).empty())
		return reset(arguments.value(kCamera), arguments.trailing);

	const Result<std::unique_ptr<Subject>> subject = Subject::load(arguments, Detail::Cameras);
	const Result<const CameraEntry *> entry = subject ? (*subject)->camera(arguments) : subject.error();
	if (!entry)
		return fail(entry.error());

	const std::string &id = (*entry)->capabilities->id;
	if (arguments.has(kReset))
		return reset(id, arguments.trailing);

	const Result<HandlerSurvey> survey = HandlerSurvey::take();
	const CameraHandlers handlers = survey ? survey->of(id) : CameraHandlers();

	const Result<std::unique_ptr<CameraManager>> manager = startPadwalkAlone();
	const Result<std::shared_ptr<Camera>> camera = manager ? listedCamera(**manager, **entry) : manager.error();
	if (!camera)
		return fail(camera.error());

	const std::vector<Settable> settables =
		settablesOf(**camera, handlers, !(*entry)->topology().flashesOf((*entry)->source.entity).empty());
	if (!changes)
		return showSettings(**entry, settables, arguments.has(kJson));

	const Result<SettingTexts> given = checkPairs(arguments.trailing, settables);
	if (!given)
		return fail(given.error());

	const CameraSettings before = loadSettings(settingsPaths(), id);
	const Status status = changeSettings(settingsPaths().back(), id, [&](SettingTexts &texts) {
		for (const auto &[key, text] : *given)
			texts[key] = text;
	});
	if (!status.ok())
		return fail(status.error());

	printLine("Saved in " + settingsPaths().back());
	tellOfChange(id, before, handlers.serving);
	return Exit::Success;
}

} /* namespace */

Command setCommand()
{
	return {
		"set",
		"Save a camera's defaults for all programs, or show them and what can be set",
		{ "padwalk set imx219", "padwalk set imx219 Saturation=1.3 mirror=horizontal",
		  "padwalk set imx219 --reset" },
		{ kCamera, kPairs, kReset, kJson },
		setDefaults,
	};
}

} /* namespace libcamera::padwalk */
