/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libcamera's controls in terms of a source's V4L2 controls
 */

#include "control_bindings.h"

#include <algorithm>
#include <cmath>
#include <ctype.h>
#include <limits>

#include <linux/v4l2-controls.h>

#include "padwalk/compat/controls.h"

#include "padwalk/ipa/interface.h"

namespace libcamera::padwalk {

namespace {

int32_t toInteger(double value, double lowest = std::numeric_limits<int32_t>::min(),
		  double highest = std::numeric_limits<int32_t>::max())
{
	return std::lround(std::fmin(std::fmax(value, lowest), highest));
}

std::optional<int32_t> testPattern(std::string name)
{
	namespace draft = controls::draft;
	static constexpr std::pair<const char *, int32_t> kWords[] = {
		{ "disable", draft::TestPatternModeOff },
		{ "no pattern", draft::TestPatternModeOff },
		{ "no test", draft::TestPatternModeOff },
		{ "off", draft::TestPatternModeOff },
		{ "fade", draft::TestPatternModeColorBarsFadeToGray },
		{ "grey col", draft::TestPatternModeColorBarsFadeToGray },
		{ "bar", draft::TestPatternModeColorBars },
		{ "solid", draft::TestPatternModeSolidColor },
		{ "pn9", draft::TestPatternModePn9 },
	};

	std::ranges::transform(name, name.begin(), [](unsigned char c) { return tolower(c); });
	for (const auto &[word, mode] : kWords) {
		if (name.find(word) != std::string::npos)
			return mode;
	}

	return std::nullopt;
}

/* Binds libcamera's controls to the V4L2 controls of one entity. */
class Binder
{
public:
	Binder(unsigned int entity, const DeviceControls &controls) : entity_(entity), controls_(controls) {}

	const DeviceControl *find(uint32_t deviceId) const;

	void addChoice(const ControlId &id, uint32_t deviceId,
		       const std::vector<std::pair<ControlValue, int32_t>> &pairs);
	void addScale(const ControlId &id, uint32_t deviceId, float lowest, float neutral, float highest);
	void addMultiple(const ControlId &id, uint32_t deviceId, int32_t unit, const ControlId *mode);
	void addExposureMode();
	void addExposureTime(const SensorHelper &helper);
	void addGain(const SensorHelper &helper);
	void addGamma();
	void addTestPattern();

	std::vector<ControlBinding> bindings;

private:
	const unsigned int entity_;
	const DeviceControls &controls_;
};

const DeviceControl *Binder::find(uint32_t deviceId) const
{
	const auto control = controls_.find(deviceId);
	return control != controls_.end() && control->second.writable() && !control->second.is64Bit &&
			       control->second.minimum < control->second.maximum
		       ? &control->second
		       : nullptr;
}

void Binder::addChoice(const ControlId &id, uint32_t deviceId,
		       const std::vector<std::pair<ControlValue, int32_t>> &pairs)
{
	const DeviceControl *control = find(deviceId);
	if (!control || pairs.size() < 2)
		return;

	const auto toDevice = [pairs](const ControlValue &value) {
		const auto pair = std::ranges::find_if(pairs, [&](const auto &entry) { return entry.first == value; });
		return (pair == pairs.end() ? pairs.front() : *pair).second;
	};
	const auto fromDevice = [pairs](int32_t value) {
		const auto pair = std::ranges::find_if(pairs, [&](const auto &entry) { return entry.second == value; });
		return (pair == pairs.end() ? pairs.front() : *pair).first;
	};

	std::vector<ControlValue> values;
	for (const auto &pair : pairs)
		values.push_back(pair.first);

	/* A list of values is for enumerations: clients read each as an int32_t. */
	const ControlValue usual = fromDevice(control->defaultValue);
	bindings.push_back({ &id,
			     id.type() == ControlTypeBool ? ControlInfo(ControlValue(false), ControlValue(true), usual)
							  : ControlInfo(values, usual),
			     entity_, deviceId, toDevice, fromDevice });
}

/* Maps \a neutral to the driver's default, and each side of it linearly to that end of the driver's range. */
void Binder::addScale(const ControlId &id, uint32_t deviceId, float lowest, float neutral, float highest)
{
	const DeviceControl *control = find(deviceId);
	if (!control)
		return;

	const double minimum = control->minimum;
	const double maximum = control->maximum;
	const double centre = lowest == neutral ? minimum : control->defaultValue;

	const auto toDevice = [=](const ControlValue &value) {
		const double offset = value.get<float>() - neutral;
		if (offset < 0 && lowest < neutral)
			return toInteger(centre + offset * (centre - minimum) / (neutral - lowest), minimum, maximum);
		return toInteger(centre + offset * (maximum - centre) / (highest - neutral), minimum, maximum);
	};
	const auto fromDevice = [=](int32_t value) {
		const double offset = std::clamp<double>(value, minimum, maximum) - centre;
		const double slope = offset < 0	  ? (neutral - lowest) / (centre - minimum)
				     : offset > 0 ? (highest - neutral) / (maximum - centre)
						  : 0;
		return ControlValue(static_cast<float>(neutral + offset * slope));
	};

	bindings.push_back({ &id,
			     ControlInfo(fromDevice(minimum), fromDevice(maximum), fromDevice(control->defaultValue)),
			     entity_, deviceId, toDevice, fromDevice });
}

void Binder::addMultiple(const ControlId &id, uint32_t deviceId, int32_t unit, const ControlId *mode)
{
	const DeviceControl *control = find(deviceId);
	if (!control)
		return;

	const auto toDevice = [unit](const ControlValue &value) {
		return toInteger(static_cast<double>(value.get<int32_t>()) / unit);
	};
	const auto fromDevice = [unit](int32_t value) {
		return ControlValue(toInteger(static_cast<double>(value) * unit));
	};

	bindings.push_back({ &id,
			     ControlInfo(fromDevice(control->minimum), fromDevice(control->maximum),
					 fromDevice(control->defaultValue)),
			     entity_, deviceId, toDevice, fromDevice, mode });
}

void Binder::addExposureMode()
{
	const DeviceControl *control = find(V4L2_CID_EXPOSURE_AUTO);
	if (!control)
		return;

	std::vector<std::pair<ControlValue, int32_t>> pairs;
	const auto add = [&](int32_t mode, int32_t first, int32_t second) {
		if (control->menu.contains(first) || control->menu.contains(second))
			pairs.emplace_back(mode, control->menu.contains(first) ? first : second);
	};

	add(controls::ExposureTimeModeAuto, V4L2_EXPOSURE_AUTO, V4L2_EXPOSURE_APERTURE_PRIORITY);
	add(controls::ExposureTimeModeManual, V4L2_EXPOSURE_MANUAL, V4L2_EXPOSURE_SHUTTER_PRIORITY);
	addChoice(controls::ExposureTimeMode, V4L2_CID_EXPOSURE_AUTO, pairs);
}

void Binder::addExposureTime(const SensorHelper &helper)
{
	if (find(V4L2_CID_EXPOSURE_ABSOLUTE)) {
		addMultiple(controls::ExposureTime, V4L2_CID_EXPOSURE_ABSOLUTE, 100, &controls::ExposureTimeMode);
		return;
	}

	const DeviceControl *control = find(V4L2_CID_EXPOSURE);
	const auto &limits = helper.activeMode().exposureTime;
	if (!control || !limits || !helper.exposureTime(control->minimum))
		return;

	/* Leave clamping to the driver: the helper's maximum holds only for the present frame duration. */
	const double lineTime = helper.activeMode().lineTime.value.count();
	const auto toDevice = [lineTime](const ControlValue &value) {
		return toInteger(value.get<int32_t>() / lineTime);
	};
	const auto fromDevice = [lineTime](int32_t lines) { return ControlValue(toInteger(lines * lineTime)); };

	bindings.push_back({ &controls::ExposureTime,
			     ControlInfo(toInteger(limits.value.min.count()), toInteger(limits.value.max.count()),
					 fromDevice(control->defaultValue)),
			     entity_, V4L2_CID_EXPOSURE, toDevice, fromDevice, &controls::ExposureTimeMode });
}

void Binder::addGain(const SensorHelper &helper)
{
	const uint32_t deviceId = helper.gainControl().value_or(0);
	const DeviceControl *control = find(deviceId);
	if (!control)
		return;

	const auto toDevice = [helper](const ControlValue &value) {
		return helper.gainCode(value.get<float>()).value_or(0);
	};
	const auto fromDevice = [helper](int32_t code) {
		return ControlValue(static_cast<float>(helper.gain(code).value_or(1)));
	};

	bindings.push_back({ &controls::AnalogueGain,
			     ControlInfo(fromDevice(control->minimum), fromDevice(control->maximum),
					 fromDevice(control->defaultValue)),
			     entity_, deviceId, toDevice, fromDevice, &controls::AnalogueGainMode });
}

/* UVC counts in hundredths. Some webcams number their curves instead, which says nothing about them. */
void Binder::addGamma()
{
	const DeviceControl *control = find(V4L2_CID_GAMMA);
	if (!control || control->maximum < 100)
		return;

	const auto toDevice = [minimum = control->minimum, maximum = control->maximum](const ControlValue &value) {
		return toInteger(100.0 * value.get<float>(), minimum, maximum);
	};
	const auto fromDevice = [](int32_t value) { return ControlValue(static_cast<float>(value) / 100); };

	bindings.push_back({ &controls::Gamma,
			     ControlInfo(fromDevice(control->minimum), fromDevice(control->maximum),
					 fromDevice(control->defaultValue)),
			     entity_, V4L2_CID_GAMMA, toDevice, fromDevice });
}

void Binder::addTestPattern()
{
	const DeviceControl *control = find(V4L2_CID_TEST_PATTERN);
	if (!control)
		return;

	std::map<int32_t, int32_t> indices;
	for (const auto &[index, name] : control->menu) {
		if (const std::optional<int32_t> mode = testPattern(name))
			indices.emplace(*mode, index);
	}

	/* Clients such as the Android HAL take "off" for granted. */
	if (indices.contains(controls::draft::TestPatternModeOff))
		addChoice(controls::draft::TestPatternMode, V4L2_CID_TEST_PATTERN, { indices.begin(), indices.end() });
}

} /* namespace */

std::vector<ControlBinding> bindSourceControls(unsigned int entity, const DeviceControls &controls,
					       const SensorHelper &helper)
{
	Binder binder(entity, controls);

	binder.addExposureMode();
	binder.addChoice(controls::AnalogueGainMode, V4L2_CID_AUTOGAIN,
			 { { int32_t{ controls::AnalogueGainModeAuto }, 1 },
			   { int32_t{ controls::AnalogueGainModeManual }, 0 } });
	binder.addChoice(controls::AwbEnable, V4L2_CID_AUTO_WHITE_BALANCE, { { false, 0 }, { true, 1 } });

	binder.addExposureTime(helper);
	binder.addGain(helper);
	binder.addMultiple(controls::ColourTemperature, V4L2_CID_WHITE_BALANCE_TEMPERATURE, 1, &controls::AwbEnable);
	binder.addScale(controls::Brightness, V4L2_CID_BRIGHTNESS, -1, 0, 1);
	binder.addScale(controls::Contrast, V4L2_CID_CONTRAST, 0, 1, 2);
	binder.addScale(controls::Saturation, V4L2_CID_SATURATION, 0, 1, 2);
	binder.addGamma();
	binder.addTestPattern();

	return std::move(binder.bindings);
}

std::vector<ControlBinding> bindLensControls(unsigned int entity, const DeviceControls &controls)
{
	Binder binder(entity, controls);
	binder.addScale(controls::LensPosition, V4L2_CID_FOCUS_ABSOLUTE, 0, 0, kNearestFocus);
	if (!binder.bindings.empty() && binder.find(V4L2_CID_FOCUS_AUTO))
		binder.bindings[0].automatic = V4L2_CID_FOCUS_AUTO;

	return std::move(binder.bindings);
}

} /* namespace libcamera::padwalk */
