/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The controls of a camera's source and lens
 */

#include "source_controls.h"

#include <algorithm>

#include <libcamera/control_ids.h>

#include "padwalk/base/log.h"
#include "padwalk/compat/controls.h"
#include "padwalk/kernel/enumerate.h"
#include "padwalk/sensor/describe.h"

#include "duration_limits.h"

namespace libcamera::padwalk {

SourceControls::SourceControls(const Capabilities &capabilities, const DeviceControls &controls,
			       const Intervals &intervals, const SensorHelper &helper)
	: bindings_(bindSourceControls(capabilities.controlEntity(), controls, helper)),
	  timing_(capabilities, intervals, helper)
{
	for (const ControlBinding &binding : bindings_)
		values_[binding.id->id()] = binding.fromDevice(controls.at(binding.deviceId).value);

	/* Webcams have their focus among the other controls. */
	std::ranges::move(bindLensControls(capabilities.lens.value_or(capabilities.controlEntity()),
					   capabilities.lens ? capabilities.lensControls : controls),
			  std::back_inserter(bindings_));
}

ControlInfoMap::Map SourceControls::info(const Capabilities &capabilities)
{
	Intervals all;
	for (const PathConfig &pathConfig : capabilities.pathConfigs) {
		const std::vector<Interval> &values = pathConfig.intervals.values;
		if (values.empty())
			continue;
		for (const Interval &end : { values.front(), values.back() })
			addInterval(all, { end.numerator, end.denominator });
	}

	const SensorHelper helper(describeSensor(capabilities, capabilities.controls, capabilities.activeSize));
	return SourceControls(capabilities, capabilities.controls, all, helper).info();
}

Result<std::unique_ptr<SourceControls>> SourceControls::create(Handles &handles, ControlJournal &journal,
							       const Capabilities &capabilities,
							       const PathConfig &pathConfig, SensorControl &sensor,
							       const ControlInfoMap::Map &taken)
{
	std::unique_ptr<SourceControls> result(
		new SourceControls(capabilities, sensor.controls(), pathConfig.intervals, sensor.helper()));
	result->sensor_ = &sensor;
	result->journal_ = &journal;
	std::erase_if(result->bindings_, [&](const ControlBinding &binding) { return taken.contains(binding.id); });

	result->timed_ = !taken.contains(&controls::FrameDurationLimits);
	if (result->timed_) {
		if (Status status = result->timing_.reset(handles, sensor.controls()); !status.ok())
			return status.error();
	}

	return result;
}

ControlInfoMap::Map SourceControls::info() const
{
	ControlInfoMap::Map map;
	for (const ControlBinding &binding : bindings_)
		map[binding.id] = binding.info;

	/* libcamera translates AeEnable into the exposure and gain modes. */
	if (map.contains(&controls::ExposureTimeMode) || map.contains(&controls::AnalogueGainMode))
		map[&controls::AeEnable] = ControlInfo(false, true, true);

	if (const std::optional<ControlInfo> limits = timing_.info(); limits && timed_)
		map[&controls::FrameDurationLimits] = *limits;

	return map;
}

std::optional<int64_t> SourceControls::frameInterval() const
{
	return timed_ && !timing_.usesBlanking() ? timing_.duration() : std::nullopt;
}

bool SourceControls::isAutomatic(const ControlId *mode) const
{
	const auto value = mode ? values_.find(mode->id()) : values_.end();
	if (value == values_.end())
		return false;

	static_assert(int{ controls::ExposureTimeModeAuto } == controls::AnalogueGainModeAuto);
	return value->second == ControlValue(true) ||
	       value->second == ControlValue(int32_t{ controls::ExposureTimeModeAuto });
}

void SourceControls::complain(const ControlId &id, const Error &error)
{
	/* Clients repeat their controls in every request. */
	if (refused_.insert(id.id()).second)
		LOG(Padwalk, Warning) << id.name() << " stays as it is: " << error.message;
}

Result<int32_t> SourceControls::write(Handles &handles, const ControlBinding &binding, const ControlValue &value)
{
	Result<int32_t> switchedOff =
		binding.automatic ? journal_->set(handles, binding.entity, binding.automatic, 0) : 0;
	return switchedOff ? journal_->set(handles, binding.entity, binding.deviceId, binding.toDevice(value))
			   : switchedOff;
}

void SourceControls::apply(Handles &handles, const ControlList &given)
{
	if (given.empty())
		return;

	const ControlList &controls = compat::hasExposureModes() ? given : compat::withExposureModes(given);
	SensorValues forSensor;

	/* The frame duration comes first, as it limits the exposure. */
	if (timed_ && controls.contains(controls::FrameDurationLimits.id())) {
		const std::optional<DurationLimits> limits = DurationLimits::of(controls);
		Status status;

		if (!limits)
			status = failure(-EINVAL, "it takes two 64-bit integers");
		else if (timing_.usesBlanking())
			forSensor[V4L2_CID_VBLANK] = timing_.blanking(limits->shortest, limits->longest);
		else
			status = timing_.limit(handles, limits->shortest, limits->longest);

		/* Most drivers keep their interval while they stream. Frames are then dropped. */
		if (!status.ok() && status.code() != -EBUSY)
			complain(controls::FrameDurationLimits, status.error());
	}

	for (const ControlBinding &binding : bindings_) {
		const unsigned int id = binding.id->id();
		if (!controls.contains(id) || isAutomatic(binding.mode))
			continue;

		const ControlValue &value = controls.get(id);
		if (value.type() != binding.id->type() || value.isArray()) {
			complain(*binding.id, failure(-EINVAL, "the value has the wrong type"));
			continue;
		}

		if (SensorControl::owns(binding.deviceId)) {
			forSensor[binding.deviceId] = binding.toDevice(value);
			continue;
		}

		const bool wasAutomatic = isAutomatic(binding.id);
		const Result<int32_t> reply = write(handles, binding, value);
		if (reply)
			values_[id] = binding.fromDevice(*reply);
		else
			complain(*binding.id, reply.error());

		if ((binding.id == &controls::ExposureTimeMode || binding.id == &controls::AnalogueGainMode) &&
		    isAutomatic(binding.id) != wasAutomatic)
			sensor_->readValues();
	}

	sensor_->set(forSensor);
}

void SourceControls::report(ControlList &metadata) const
{
	if (const std::optional<int64_t> duration = frameInterval())
		metadata.set(controls::FrameDuration, *duration);

	/* Values under the sensor's automatic control are left out, as each would take an I2C read. */
	for (const ControlBinding &binding : bindings_) {
		const auto value = values_.find(binding.id->id());
		if (value != values_.end() && binding.id->isOutput() && !isAutomatic(binding.mode) &&
		    !SensorControl::owns(binding.deviceId))
			metadata.set(value->first, value->second);
	}
}

} /* namespace libcamera::padwalk */
