/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a user has saved for one camera
 */

#include "padwalk/settings/camera_settings.h"

#include <errno.h>
#include <tuple>

#include "padwalk/base/words.h"
#include "padwalk/base/yaml_document.h"
#include "padwalk/compat/controls.h"
#include "padwalk/settings/control_text.h"
#include "padwalk/settings/white_offsets.h"

namespace libcamera::padwalk {

namespace {

constexpr std::pair<const char *, Transform> kMirrors[] = {
	{ "none", Transform::Identity },
	{ "horizontal", Transform::HFlip },
	{ "vertical", Transform::VFlip },
	{ "both", Transform::HVFlip },
};

constexpr std::pair<const char *, FlashUse> kFlashUses[] = {
	{ "off", FlashUse::Off },
	{ "torch", FlashUse::Torch },
	{ "stills", FlashUse::Stills },
};

} /* namespace */

const ControlId *settingControl(const std::string &key)
{
	const std::string word = lowerCase(key);

	for (const ControlId *id : { &kTint, &kWarmth }) {
		if (word == id->name())
			return id;
	}

	/* A trigger or a pause is an action, and no state. */
	for (const auto &[number, id] : controls::controls) {
		if (word == lowerCase(id->name()) && id->isInput() && hasText(*id) && id != &controls::AfTrigger &&
		    id != &controls::AfPause)
			return id;
	}

	return nullptr;
}

std::optional<std::string> settingKey(const std::string &key)
{
	for (const char *known : { kHandlerKey, kRotationKey, kMirrorKey, kFlashKey, kTuningFileKey }) {
		if (lowerCase(key) == known)
			return known;
	}

	const ControlId *id = settingControl(key);
	return id ? std::optional(id->name()) : std::nullopt;
}

Result<std::string> CameraSettings::set(const std::string &key, const std::string &text)
{
	const std::string word = lowerCase(trimmed(text));
	const auto refuse = [&](const auto &...expected) {
		return failure(-EDOM, key, " takes ", expected..., ", not ", YamlDocument::quoted(text));
	};

	if (key == kHandlerKey)
		return word.empty() ? refuse("the name of a pipeline handler") : Result(handler = word);

	if (key == kTuningFileKey)
		return text.starts_with('/') ? Result(tuningFile = text) : refuse("an absolute path");

	if (key == kRotationKey) {
		for (unsigned int degrees : { 0, 90, 180, 270 }) {
			if (word == std::to_string(degrees))
				return std::to_string(rotation = degrees);
		}
		return refuse("one of ", kRotationChoices);
	}

	if (key == kMirrorKey) {
		for (const auto &[name, transform] : kMirrors) {
			if (word == name) {
				mirror = transform;
				return word;
			}
		}
		return refuse("one of ", kMirrorChoices);
	}

	if (key == kFlashKey) {
		for (const auto &[name, use] : kFlashUses) {
			if (word == name) {
				flash = use;
				return word;
			}
		}
		return refuse("one of ", kFlashChoices);
	}

	const ControlId *id = settingControl(key);
	if (!id)
		return failure(-EDOM, YamlDocument::quoted(key),
			       " is neither a setting nor a control of this libcamera");

	const Result<ControlValue> value = parseControl(*id, text);
	if (!value)
		return refuse(value.error().message);

	controls.set(id->id(), *value);
	return controlText(*id, *value);
}

Transform CameraSettings::flips() const
{
	return rotation == 180 ? mirror ^ Transform::HVFlip : mirror;
}

ControlList CameraSettings::controlsWithModes() const
{
	const std::tuple<const ControlId *, const ControlId *, ControlValue> needs[] = {
		{ &controls::ExposureTime, &controls::ExposureTimeMode, int32_t{ controls::ExposureTimeModeManual } },
		{ &controls::AnalogueGain, &controls::AnalogueGainMode, int32_t{ controls::AnalogueGainModeManual } },
		{ &controls::AeFlickerPeriod, &controls::AeFlickerMode, int32_t{ controls::FlickerManual } },
		{ &controls::ColourGains, &controls::AwbEnable, false },
		{ &controls::ColourTemperature, &controls::AwbEnable, false },
		{ &controls::LensPosition, &controls::AfMode, int32_t{ controls::AfModeManual } },
	};

	/* AeEnable only stands for the two modes, either of which a client may then set alone. */
	ControlList list(controls::controls);
	for (const auto &[id, value] : compat::withExposureModes(controls)) {
		if (id != controls::AeEnable.id())
			list.set(id, controls.contains(id) ? controls.get(id) : value);
	}

	for (const auto &[control, mode, manual] : needs) {
		if (list.contains(control->id()) && !list.contains(mode->id()))
			list.set(mode->id(), manual);
	}

	return list;
}

} /* namespace libcamera::padwalk */
