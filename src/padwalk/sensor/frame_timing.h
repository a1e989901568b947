/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * FrameDurationLimits, through frame intervals or blanking
 */

#pragma once

#include <optional>
#include <stdint.h>

#include <libcamera/controls.h>

#include <padwalk/sensor_helper.h>

#include "padwalk/explore/capabilities.h"
#include "padwalk/kernel/handles.h"

namespace libcamera::padwalk {

/* Sets a source's rate, by frame intervals or by blanking. Durations are in microseconds. */
class FrameTiming
{
public:
	/* The \a helper describes the ACTIVE mode, and \a intervals are those of that mode. */
	FrameTiming(const Capabilities &capabilities, Intervals intervals, const SensorHelper &helper);

	/* Unset if the source has neither intervals nor blanking. */
	std::optional<ControlInfo> info() const;
	const std::optional<int64_t> &duration() const { return duration_; }

	/* Goes to the usual interval, whatever the last user left. The present blanking counts as usual. */
	Status reset(Handles &handles, const DeviceControls &controls);
	/* Stays as near to the usual rate as the limits allow. If no interval is within them, takes a shorter one. */
	Status limit(Handles &handles, int64_t shortest, int64_t longest);

	bool usesBlanking() const;
	/* What limit() would write, for a source that uses blanking. */
	int32_t blanking(int64_t shortest, int64_t longest) const;

private:
	Interval pickInterval(int64_t shortest, int64_t longest) const;
	Status setBlanking(Handles &handles, int32_t lines);

	const unsigned int source_;
	const std::optional<PadRef> intervalPad_;
	const Intervals intervals_;
	const SensorHelper helper_;

	int64_t usual_ = 33333;
	std::optional<int64_t> duration_;
};

} /* namespace libcamera::padwalk */
