/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The interface between the handler and the IPA module
 */

#pragma once

#include <array>
#include <cmath>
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
#include "padwalk/sensor/control_range.h"
#include "padwalk/sensor/sensor_frame.h"
#include "padwalk/tuning/tuning.h"

namespace libcamera::padwalk {

/* The module's pipelineVersion. It changes with anything below. */
inline constexpr uint32_t kIpaVersion = 7;

inline constexpr float kMaxColourGain = 8.0f;
inline constexpr float kMaxSharpness = 8.0f;
/* In kelvin. */
inline constexpr int32_t kWarmestWhite = 2000;
inline constexpr int32_t kCoolestWhite = 10000;
inline constexpr float kMaxExposureValue = 4.0f;
/* In microseconds. */
inline constexpr int32_t kShortestFlicker = 100;
inline constexpr int32_t kLongestFlicker = 1000000;

enum class IpaTask : uint32_t {
	/* Exposure, and the parameters of padwalk's ISP. */
	Develop,
	/* The same for a picture that the hardware's ISP has made, whose colours no tuning file describes. */
	Correct,
	/* Likewise, but the hardware has balanced them already. */
	CorrectBalanced,
	/* Exposure, and the metadata with which a client develops raw frames. */
	Expose,
	/* That metadata alone. */
	Describe,
};

/* The colour shading that the scenes have shown, beyond that of the tuning file. Plain data. */
struct LearntShading {
	static constexpr unsigned int kRings = 3;

	/* By how much the logarithms of red and of blue over green rise across each ring around the middle. */
	std::array<std::array<float, 2>, kRings> rises = {};
	std::array<float, kRings> variances = {};
	/* Differs between tuning files. */
	float tables = 0.0f;
};

/* Where automatic control has last come to rest. Plain data, in which NaN stands for what is not known. */
struct RestingPoint {
	/* Microseconds, or else lines, times all gains. */
	float exposure = NAN;
	/* As in IpaState, and of raw frames. */
	std::array<float, 2> white = { NAN, NAN };
	std::array<float, 3> blackLevels = { NAN, NAN, NAN };
	LearntShading shading = { .tables = NAN };
};

/* What is known of a frame from a file. It comes again and again, and only digital gain can change its exposure. */
struct StoredFrame {
	float analogueGain = 1.0f;
	/* As shares of the full scale, or NaN. */
	std::array<float, 3> blackLevels = { NAN, NAN, NAN };
};

/* What the frames show, and what is to be done with them. */
struct IpaView {
	bool isProcessed() const { return task != IpaTask::Expose && task != IpaTask::Describe; }
	bool isRaw() const { return task != IpaTask::Correct && task != IpaTask::CorrectBalanced; }
	/* Where a point of the frame lies in the \a whole active area, both from 0 to 1. */
	std::array<double, 2> inActiveArea(const Size &whole, double x, double y) const;

	/* The part of the active area, before flips. Null stands for all of it. */
	Rectangle area = {};
	Transform flips = Transform::Identity;
	bool mono = false;
	/* The codes of the lens, if the module is to move it. */
	std::optional<ControlRange> lens = {};
	IpaTask task = IpaTask::Develop;
	/* The first frame starts from there. */
	RestingPoint last = {};
	/* Of the frames. */
	Size size = {};
	/* Only for a module in the same process. */
	std::optional<StoredFrame> stored = {};
};

/* What the tuning file changes about the controls. */
struct IpaTuning {
	float gamma = kDefaultGamma;
	LensMap lens;
};

/* What a new instance of the module needs to go on where another has stopped. Plain data. */
struct IpaState {
	int32_t lines = 1;
	int32_t gainCode = 0;
	int32_t vblank = 0;
	double digitalGain = 1.0;
	double headroom = 0.0;
	/* In microseconds, or zero. */
	int32_t flickerDetected = 0;
	std::array<double, 3> blackLevels = {};
	double blackError = 0.0;
	/* The logarithms of the red and the blue of white, and the gains for them. */
	std::array<double, 2> white = {};
	std::array<float, 2> colourGains = { 1.0f, 1.0f };
	float lensPosition = 0.0f;
	int32_t afState = controls::AfStateIdle;
	double sharpness = 0.0;
	RestingPoint rest;
};

/* The answer to controls and to statistics. */
struct IpaExposure {
	/* What the sensor is to use next. */
	SensorValues sensor;
	/* False while statistics would not change them. */
	bool automatic = false;
	/* Where the lens is to go, in dioptres. */
	std::optional<float> lensPosition;
	ControlList metadata{ controls::controls };
	IpaState state;
};

/* The parameters for one frame, and the metadata that describes them. */
struct IpaColours {
	IspParams params;
	ControlList metadata{ controls::controls };
};

/*
 * The module as its thread or process calls it. The handler has the same calls on an
 * IpaChannel, which does not wait for the answers. Controls must have their proper types.
 */
class IPAPadwalkInterface : public IPAInterface
{
public:
	/* Comes first. Without a \a tuningFile the defaults apply. */
	virtual Result<IpaTuning> configure(const std::string &tuningFile, const SensorDescription &sensor,
					    const IpaView &view) = 0;

	/* May follow it, with the exposure and focus \a controls that were in force. */
	virtual Result<IpaExposure> resume(const FrameNumber &frame, const IpaState &state,
					   const ControlList &controls) = 0;

	/*
	 * Takes exposureControls() and focusControls() for a \a frame that is
	 * yet to be exposed. Zero begins a stream.
	 */
	virtual Result<IpaExposure> queueRequest(const FrameNumber &frame, const ControlList &controls) = 0;

	/* Takes colourControls() for a \a frame that has been captured. */
	virtual Result<IpaColours> computeParams(const FrameNumber &frame, const SensorFrame &sensor,
						 const ControlList &controls) = 0;

	/* The \a statistics are empty for a \a frame that was not measured. */
	virtual Result<IpaExposure> processStats(const FrameNumber &frame, const SensorFrame &sensor,
						 const IspStatistics &statistics) = 0;
};

/* The controls of the ISP. */
ControlInfoMap::Map colourControls(const IpaTuning &tuning = {}, const IpaView &view = {});
/* Those of exposure, gain and frame duration that this sensor allows. */
ControlInfoMap::Map exposureControls(const SensorDescription &sensor, const SensorHelper &helper,
				     bool automaticByDefault = true);
/* Those of a camera with a lens, except for LensPosition. */
ControlInfoMap::Map focusControls(const Rectangle &view);

} /* namespace libcamera::padwalk */
