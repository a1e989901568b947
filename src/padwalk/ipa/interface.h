/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The interface between the handler and the IPA module
 */

#pragma once

#include <optional>
#include <string>

#include <libcamera/control_ids.h>
#include <libcamera/controls.h>
#include <libcamera/transform.h>

#include <libcamera/ipa/ipa_interface.h>

#include <padwalk/sensor_helper.h>

#include "padwalk/base/result.h"
#include "padwalk/compat/controls.h"
#include "padwalk/isp/params.h"
#include "padwalk/isp/statistics.h"
#include "padwalk/sensor/sensor_frame.h"
#include "padwalk/tuning/tuning.h"

namespace libcamera::padwalk {

/* The module's pipelineVersion. It changes with anything below. */
inline constexpr uint32_t kIpaVersion = 2;

inline constexpr float kMaxColourGain = 8.0f;
inline constexpr float kMaxExposureValue = 4.0f;
/* In microseconds. */
inline constexpr int32_t kShortestFlicker = 100;
inline constexpr int32_t kLongestFlicker = 1000000;
/* In dioptres. No driver tells how far its lens moves; this puts its near end at 10 cm. */
inline constexpr float kNearestFocus = 10.0f;

/* What the frames show. */
struct IpaView {
	/* The part of the active area, before flips. Null stands for all of it. */
	Rectangle area;
	Transform flips = Transform::Identity;
	bool mono = false;
	/* Where the lens is, if the module is to move it. */
	std::optional<float> lensPosition;
};

/* What the tuning file changes about the controls. */
struct IpaTuning {
	float gamma = kDefaultGamma;
};

struct IpaExposure {
	/* What the sensor is to use next. */
	SensorValues sensor;
	/* False while statistics would not change them. */
	bool automatic = false;
	/* Where the lens is to go, in dioptres. */
	std::optional<float> lensPosition;
	ControlList metadata{ controls::controls };
};

struct IpaColours {
	IspParams params;
	ControlList metadata{ controls::controls };
};

/*
 * Each call takes effect at once and returns its answer; the handler picks the
 * moment. Controls must have their proper types.
 */
class IPAPadwalkInterface : public IPAInterface
{
public:
	/* Comes first. Without a \a tuningFile the defaults apply. */
	virtual Result<IpaTuning> configure(const std::string &tuningFile, const SensorDescription &sensor,
					    const IpaView &view) = 0;

	/* Takes exposureControls() and focusControls(), as many frames ahead as the sensor needs. */
	virtual Result<IpaExposure> queueRequest(const ControlList &controls) = 0;
	/* Takes colourControls(), for a frame that has been captured. */
	virtual Result<IpaColours> prepare(const SensorFrame &frame, const ControlList &controls) = 0;
	/* The \a statistics are empty for a frame that was not measured. */
	virtual Result<IpaExposure> process(const SensorFrame &frame, const IspStatistics &statistics) = 0;
};

/* The controls of the ISP. */
ControlInfoMap::Map colourControls(const IpaTuning &tuning = {});
/* Those of exposure, gain and frame duration that this sensor allows. */
ControlInfoMap::Map exposureControls(const SensorDescription &sensor, bool automaticByDefault = true);
/* Those of a camera with a lens, except for LensPosition. */
ControlInfoMap::Map focusControls();

} /* namespace libcamera::padwalk */
