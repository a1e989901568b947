/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the pipeline handler and the IPA module agree on
 */

#include "padwalk/ipa/interface.h"

#include <array>
#include <vector>

#include <linux/v4l2-controls.h>

#include "padwalk/compat/span.h"
#include "padwalk/sensor/control_range.h"
#include "padwalk/settings/white_offsets.h"

namespace libcamera::padwalk {

namespace {

template<typename T>
T whole(SensorHelper::Microseconds time)
{
	return static_cast<T>(std::min<double>(std::round(time.count()), INT32_MAX));
}

ControlInfo choiceOf(std::initializer_list<int32_t> choices, int32_t byDefault)
{
	const std::vector<ControlValue> values(choices.begin(), choices.end());
	return ControlInfo(values, byDefault);
}

ControlInfo modeInfo(int32_t automatic, int32_t manual, bool automaticByDefault)
{
	return choiceOf({ automatic, manual }, automaticByDefault ? automatic : manual);
}

void addMeteringControls(ControlInfoMap::Map &map)
{
	map[&controls::AeMeteringMode] =
		choiceOf({ controls::MeteringCentreWeighted, controls::MeteringSpot, controls::MeteringMatrix },
			 controls::MeteringCentreWeighted);
	map[&controls::AeConstraintMode] =
		choiceOf({ controls::ConstraintNormal, controls::ConstraintHighlight, controls::ConstraintShadows },
			 controls::ConstraintNormal);
	map[&controls::ExposureValue] = ControlInfo(-kMaxExposureValue, kMaxExposureValue, 0.0f);
}

} /* namespace */

std::array<double, 2> IpaView::inActiveArea(const Size &whole, double x, double y) const
{
	if (!!(flips & Transform::HFlip))
		x = 1 - x;
	if (!!(flips & Transform::VFlip))
		y = 1 - y;
	if (!whole.width || !whole.height || area.isNull())
		return { x, y };

	return { std::clamp((area.x + x * area.width) / whole.width, 0.0, 1.0),
		 std::clamp((area.y + y * area.height) / whole.height, 0.0, 1.0) };
}

ControlInfoMap::Map colourControls(const IpaTuning &tuning, const IpaView &view)
{
	using namespace controls;

	ControlInfoMap::Map map = {
		{ &Brightness, ControlInfo(-1.0f, 1.0f, 0.0f) },
		{ &Contrast, ControlInfo(0.0f, 2.0f, 1.0f) },
		{ &Gamma, ControlInfo(kMinGamma, kMaxGamma, tuning.gamma) },
	};

	if (view.isRaw()) {
		map[&draft::NoiseReductionMode] =
			ControlInfo(draft::NoiseReductionModeValues, int32_t{ draft::NoiseReductionModeZSL });
		map[&Sharpness] = ControlInfo(0.0f, kMaxSharpness, 1.0f);
	}
	if (view.mono)
		return map;

	const std::array<float, 2> unity = { 1.0f, 1.0f };
	map.insert({
		{ &AwbEnable, ControlInfo(false, true, true) },
		{ &AwbMode, choiceOf({ controls::AwbAuto, controls::AwbIncandescent, controls::AwbTungsten,
				       controls::AwbFluorescent, controls::AwbIndoor, controls::AwbDaylight,
				       controls::AwbCloudy },
				     controls::AwbAuto) },
		{ &ColourGains, ControlInfo(0.0f, kMaxColourGain, Span<const float, 2>(unity)) },
		{ &ColourTemperature, ControlInfo(kWarmestWhite, kCoolestWhite, 5000) },
		{ &Saturation, ControlInfo(0.0f, 2.0f, 1.0f) },
		{ &kTint, whiteOffsetInfo() },
		{ &kWarmth, whiteOffsetInfo() },
	});
	return map;
}

ControlInfoMap::Map focusControls(const Rectangle &view)
{
	using namespace controls;

	return {
		{ &AfMode, choiceOf({ AfModeManual, AfModeAuto, AfModeContinuous }, AfModeContinuous) },
		{ &AfTrigger, choiceOf({ AfTriggerStart, AfTriggerCancel }, AfTriggerStart) },
		{ &AfPause, choiceOf({ AfPauseImmediate, AfPauseDeferred, AfPauseResume }, AfPauseResume) },
		{ &AfMetering, choiceOf({ AfMeteringAuto, AfMeteringWindows }, AfMeteringAuto) },
		{ &AfWindows, ControlInfo(Rectangle(view.x, view.y, 1, 1), view, Span<const Rectangle>(&view, 1)) },
	};
}

ControlInfoMap::Map exposureControls(const SensorDescription &sensor, const SensorHelper &helper,
				     bool automaticByDefault)
{
	const SensorHelper::Mode &mode = helper.activeMode();
	const auto present = [&](uint32_t id) {
		const std::optional<ControlRange> range = ControlRange::of(sensor, id);
		return range ? range->value : 0;
	};

	ControlInfoMap::Map map;

	if (helper.maxExposureLines(0))
		map[&controls::ExposureTimeMode] =
			modeInfo(controls::ExposureTimeModeAuto, controls::ExposureTimeModeManual, automaticByDefault);

	if (mode.exposureTime) {
		const auto [min, max] = mode.exposureTime.value;
		const auto now = std::clamp(mode.lineTime.value * present(V4L2_CID_EXPOSURE), min, max);

		map[&controls::ExposureTime] =
			ControlInfo(whole<int32_t>(min), whole<int32_t>(max), whole<int32_t>(now));
		map[&controls::AeFlickerMode] =
			choiceOf({ controls::FlickerOff, controls::FlickerManual, controls::FlickerAuto },
				 controls::FlickerAuto);
		map[&controls::AeExposureMode] =
			choiceOf({ controls::ExposureNormal, controls::ExposureShort, controls::ExposureLong },
				 controls::ExposureNormal);
		map[&controls::AeFlickerPeriod] = ControlInfo(kShortestFlicker, kLongestFlicker);
	}

	if (mode.gain) {
		const auto min = static_cast<float>(mode.gain.value.min);
		const auto max = static_cast<float>(mode.gain.value.max);

		map[&controls::AnalogueGain] = ControlInfo(min, max, min);
		map[&controls::AnalogueGainMode] =
			modeInfo(controls::AnalogueGainModeAuto, controls::AnalogueGainModeManual, automaticByDefault);
	}

	if (!map.empty()) {
		map[&controls::AeEnable] = ControlInfo(false, true, automaticByDefault);
		addMeteringControls(map);
	}

	/* A fixed blanking leaves the rate to the frame intervals, if there are any. */
	const auto duration = helper.frameDuration(present(V4L2_CID_VBLANK));
	if (duration && mode.frameDuration.value.min < mode.frameDuration.value.max) {
		const std::array<int64_t, 2> now = { whole<int64_t>(*duration), whole<int64_t>(*duration) };

		map[&controls::FrameDurationLimits] =
			ControlInfo(whole<int64_t>(mode.frameDuration.value.min),
				    whole<int64_t>(mode.frameDuration.value.max), Span<const int64_t, 2>(now));
	}

	return map;
}

} /* namespace libcamera::padwalk */
