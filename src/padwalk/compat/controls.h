/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Controls that libcamera has had only since 0.5, or has renamed in 0.8
 */

#pragma once

#include <libcamera/control_ids.h>
#include <libcamera/controls.h>
#include <libcamera/version.h>

/* A name in controls:: finds these only where libcamera does not declare it. */
namespace libcamera::controls {

namespace padwalk_fallback {

enum {
	ExposureTimeModeAuto = 0,
	ExposureTimeModeManual = 1,
	AnalogueGainModeAuto = 0,
	AnalogueGainModeManual = 1,
	AeStateIdle = 0,
	AeStateSearching = 1,
	AeStateConverged = 2,
};

enum {
	MeteringCentreWeighted = 0,
	MeteringSpot = 1,
	MeteringMatrix = 2,
	ConstraintNormal = 0,
	ConstraintHighlight = 1,
	ConstraintShadows = 2,
	FlickerOff = 0,
	FlickerManual = 1,
	FlickerAuto = 2,
	ExposureNormal = 0,
	ExposureShort = 1,
	ExposureLong = 2,
	AwbAuto = 0,
	AwbIncandescent = 1,
	AwbTungsten = 2,
	AwbFluorescent = 3,
	AwbIndoor = 4,
	AwbDaylight = 5,
	AwbCloudy = 6,
};

inline const Control<int32_t> ExposureTimeMode(0x70000000, "ExposureTimeMode", "padwalk",
					       ControlId::Direction::In | ControlId::Direction::Out);
inline const Control<int32_t> AnalogueGainMode(0x70000001, "AnalogueGainMode", "padwalk",
					       ControlId::Direction::In | ControlId::Direction::Out);
inline const Control<int32_t> AeState(0x70000002, "AeState", "padwalk", ControlId::Direction::Out);

} /* namespace padwalk_fallback */

using namespace padwalk_fallback;

} /* namespace libcamera::controls */

namespace libcamera::padwalk::compat {

inline bool hasExposureModes()
{
	return controls::controls.contains(controls::ExposureTimeMode.id());
}

/* Without the controls that this libcamera's clients cannot look up. */
inline ControlInfoMap publish(ControlInfoMap::Map map)
{
	std::erase_if(map, [](const auto &entry) { return !controls::controls.contains(entry.first->id()); });

	/* The PipeWire of those releases reads the default of such an array as one number, and aborts. */
	if constexpr (LIBCAMERA_VERSION_MAJOR == 0 && LIBCAMERA_VERSION_MINOR < 7) {
		for (auto &[id, info] : map) {
			if (info.def().isArray() &&
			    (id->type() == ControlTypeFloat || id->type() == ControlTypeInteger32))
				info = ControlInfo(info.min(), info.max(), ControlValue());
		}
	}

	return ControlInfoMap(std::move(map), controls::controls);
}

inline void publish(ControlList &metadata)
{
	if (hasExposureModes())
		return;

	ControlList known(controls::controls);
	for (const auto &[id, value] : metadata) {
		if (controls::controls.contains(id))
			known.set(id, value);
	}

	metadata = std::move(known);
}

/* What Camera does to a client's controls in a libcamera that has the modes. */
inline ControlList withExposureModes(const ControlList &given)
{
	ControlList list(controls::controls);
	list.merge(given);

	if (const std::optional<bool> automatic = given.get(controls::AeEnable)) {
		list.set(controls::ExposureTimeMode,
			 *automatic ? controls::ExposureTimeModeAuto : controls::ExposureTimeModeManual);
		list.set(controls::AnalogueGainMode,
			 *automatic ? controls::AnalogueGainModeAuto : controls::AnalogueGainModeManual);
	}

	return list;
}

} /* namespace libcamera::padwalk::compat */
