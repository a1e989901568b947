/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The controls of a camera's source and lens
 */

#pragma once

#include <memory>
#include <vector>

#include <libcamera/controls.h>

#include "padwalk/explore/capabilities.h"
#include "padwalk/kernel/handles.h"
#include "padwalk/sensor/frame_timing.h"

#include "control_bindings.h"
#include "sensor_control.h"

namespace libcamera::padwalk {

/* Carries out libcamera's controls on a camera's source and lens. */
class SourceControls
{
public:
	/* What can be said before a mode is chosen. */
	static ControlInfoMap::Map info(const Capabilities &capabilities);

	/* The mode of \a pathConfig must be ACTIVE. The controls that are \a taken are left alone. */
	static Result<std::unique_ptr<SourceControls>> create(Handles &handles, ControlJournal &journal,
							      const Capabilities &capabilities,
							      const PathConfig &pathConfig, SensorControl &sensor,
							      const ControlInfoMap::Map &taken);

	ControlInfoMap::Map info() const;
	/* Unset unless it comes from frame intervals. */
	std::optional<int64_t> frameInterval() const;

	/* A value that the driver refuses is logged, and the old one stays. */
	void apply(Handles &handles, const ControlList &controls);
	/* All but what the sensor control reports. */
	void report(ControlList &metadata) const;

private:
	SourceControls(const Capabilities &capabilities, const DeviceControls &controls, const Intervals &intervals,
		       const SensorHelper &helper);

	bool isAutomatic(const ControlId *mode) const;
	Result<int32_t> write(Handles &handles, const ControlBinding &binding, const ControlValue &value);
	void complain(const ControlId &id, const Error &error);

	std::vector<ControlBinding> bindings_;
	FrameTiming timing_;
	bool timed_ = true;
	/* Null before a mode is chosen. */
	SensorControl *sensor_ = nullptr;
	ControlJournal *journal_ = nullptr;

	/* By libcamera's id, as the drivers answered. */
	std::map<unsigned int, ControlValue> values_;
	std::set<unsigned int> refused_;
};

} /* namespace libcamera::padwalk */
