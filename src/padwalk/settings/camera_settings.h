/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a user has saved for one camera
 */

#pragma once

#include <optional>
#include <string>

#include <libcamera/control_ids.h>
#include <libcamera/controls.h>
#include <libcamera/transform.h>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

/* The keys that are not controls. */
inline constexpr const char *kHandlerKey = "handler";
inline constexpr const char *kRotationKey = "rotation";
inline constexpr const char *kMirrorKey = "mirror";
inline constexpr const char *kFlashKey = "flash";
inline constexpr const char *kTuningFileKey = "tuning-file";

inline constexpr const char *kOwnHandler = "padwalk";
/* libcamera's own handler for no hardware in particular. */
inline constexpr const char *kGenericHandler = "simple";

inline constexpr const char *kRotationChoices = "0, 90, 180, 270";
inline constexpr const char *kMirrorChoices = "none, horizontal, vertical, both";
inline constexpr const char *kFlashChoices = "off, torch, stills";

enum class FlashUse {
	Off,
	/* Lit while the camera streams. */
	Torch,
	Stills,
};

/* The \a key in its proper case. Unset if there is no such key. */
std::optional<std::string> settingKey(const std::string &key);
/* Null unless the \a key is that of a control which can be saved. */
const ControlId *settingControl(const std::string &key);

/* A camera's defaults for all programs. */
struct CameraSettings {
	/* Returns the \a text as it is best written. The error names the key, the text and the choices. */
	Result<std::string> set(const std::string &key, const std::string &text);

	/* The mirror and half a turn, in the axes of the upright picture. */
	Transform flips() const;
	/* In degrees: what is left of the rotation, and only a client can do. */
	unsigned int quarterTurn() const { return rotation % 180 ? rotation : 0; }
	/* The controls, and the manual mode that each value needs unless the mode is saved too. */
	ControlList controlsWithModes() const;

	std::string handler;
	/* Counter-clockwise, on top of the rotation that the firmware gives. */
	unsigned int rotation = 0;
	Transform mirror = Transform::Identity;
	std::string tuningFile;
	FlashUse flash = FlashUse::Off;
	ControlList controls{ controls::controls };
};

} /* namespace libcamera::padwalk */
