/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the pipeline handler and the IPA module agree on, beyond soft.mojom
 */

#include "padwalk/sensor/ipa_protocol.h"

#include <array>

#include <libcamera/control_ids.h>

#include "padwalk/sensor/control_range.h"

namespace libcamera::padwalk {

namespace {

template<typename T>
T whole(SensorHelper::Microseconds time)
{
	return static_cast<T>(std::min<double>(std::round(time.count()), INT32_MAX));
}

ControlInfo modeInfo(int32_t automatic, int32_t manual)
{
	const std::array<ControlValue, 2> values = { automatic, manual };
	return ControlInfo(values, automatic);
}

} /* namespace */

ControlInfoMap::Map colourControls()
{
	const std::array<float, 2> unity = { 1.0f, 1.0f };

	return {
		{ &controls::AwbEnable, ControlInfo(false, true, true) },
		{ &controls::ColourGains, ControlInfo(0.0f, kMaxColourGain, Span<const float, 2>(unity)) },
		{ &controls::Contrast, ControlInfo(0.0f, 2.0f, 1.0f) },
		{ &controls::Gamma, ControlInfo(kMinGamma, kMaxGamma, kDefaultGamma) },
	};
}

ControlInfoMap::Map exposureControls(const SensorDescription &sensor)
{
	const SensorHelper helper(sensor);
	const SensorHelper::Mode &mode = helper.activeMode();
	const auto present = [&](uint32_t id) {
		const std::optional<ControlRange> range = ControlRange::of(sensor, id);
		return range ? range->value : 0;
	};

	ControlInfoMap::Map map;

	if (helper.maxExposureLines(0))
		map[&controls::ExposureTimeMode] =
			modeInfo(controls::ExposureTimeModeAuto, controls::ExposureTimeModeManual);

	if (mode.exposureTime) {
		const auto [min, max] = mode.exposureTime.value;
		const auto now = std::clamp(mode.lineTime.value * present(V4L2_CID_EXPOSURE), min, max);

		map[&controls::ExposureTime] =
			ControlInfo(whole<int32_t>(min), whole<int32_t>(max), whole<int32_t>(now));
	}

	if (mode.gain) {
		const auto min = static_cast<float>(mode.gain.value.min);
		const auto max = static_cast<float>(mode.gain.value.max);

		map[&controls::AnalogueGain] = ControlInfo(min, max, min);
		map[&controls::AnalogueGainMode] =
			modeInfo(controls::AnalogueGainModeAuto, controls::AnalogueGainModeManual);
	}

	if (!map.empty())
		map[&controls::AeEnable] = ControlInfo(false, true, true);

	if (const auto duration = helper.frameDuration(present(V4L2_CID_VBLANK))) {
		const std::array<int64_t, 2> now = { whole<int64_t>(*duration), whole<int64_t>(*duration) };

		map[&controls::FrameDurationLimits] =
			ControlInfo(whole<int64_t>(mode.frameDuration.value.min),
				    whole<int64_t>(mode.frameDuration.value.max),
				    Span<const int64_t, 2>(now));
	}

	return map;
}

SensorControlInfo::SensorControlInfo(const SensorDescription &sensor)
{
	ControlInfoMap::Map map;

	for (uint32_t id : { V4L2_CID_ANALOGUE_GAIN, V4L2_CID_EXPOSURE, V4L2_CID_GAIN,
			     V4L2_CID_HBLANK, V4L2_CID_VBLANK }) {
		if (const std::optional<ControlRange> range = ControlRange::of(sensor, id))
			map[addId(id, ControlTypeInteger32)] = ControlInfo(range->min, range->max, range->value);
	}

	if (const auto it = sensor.controls.find(V4L2_CID_PIXEL_RATE); it != sensor.controls.end()) {
		const int64_t rate = it->second.value;
		map[addId(it->first, ControlTypeInteger64)] = ControlInfo(rate, rate, rate);
	}

	map[addId(kSensorSettled, ControlTypeInteger32)] = ControlInfo(0, 1, 1);

	map_ = ControlInfoMap(std::move(map), idMap_);
}

const ControlId *SensorControlInfo::addId(uint32_t id, ControlType type)
{
	ids_.push_back(std::make_unique<ControlId>(id, "", "v4l2", type,
						   ControlId::Direction::In | ControlId::Direction::Out));
	return idMap_[id] = ids_.back().get();
}

std::map<uint32_t, SensorDescription::Control> SensorControlInfo::unpack(const ControlInfoMap &map)
{
	const auto number = [](const ControlValue &value) -> int64_t {
		return value.type() == ControlTypeInteger64 ? value.get<int64_t>() : value.get<int32_t>();
	};

	std::map<uint32_t, SensorDescription::Control> controls;
	for (const auto &[id, info] : map)
		controls[id->id()] = { number(info.min()), number(info.max()), 1, number(info.def()) };

	return controls;
}

} /* namespace libcamera::padwalk */
