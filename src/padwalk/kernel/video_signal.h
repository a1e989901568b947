/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The signal at an HDMI bridge or an analogue decoder
 */

#pragma once

#include <optional>
#include <string>
#include <variant>

#include <linux/videodev2.h>

#include "padwalk/base/formats.h"
#include "padwalk/kernel/kernel.h"

namespace libcamera::padwalk {

struct VideoSignal {
	/* Of a whole frame. */
	Size size;
	bool interlaced = false;
	std::optional<Interval> interval;
	/* Set without a usable signal; the above are then the last settings. */
	std::string problem;
	/* The driver does not look while it streams; the above are then the last settings too. */
	bool busy = false;
};

enum class SignalAction {
	Query,
	/* Also makes the detected signal the ACTIVE setting. */
	Adopt,
};

/* Both fail with ENOTTY for a device of another kind. */
Result<VideoSignal> digitalSignal(DeviceFile &file, const std::string &name, SignalAction action);
Result<VideoSignal> analogueSignal(DeviceFile &file, const std::string &name, SignalAction action);

/* What a receiver or a decoder is set to, whatever its signal. */
using SignalSetting = std::variant<v4l2_dv_timings, v4l2_std_id>;

/* Fails with ENOTTY for a device that is neither. */
Result<SignalSetting> signalSetting(DeviceFile &file, const std::string &name);
/* Writes nothing if the device has the \a setting. */
Status restoreSignalSetting(DeviceFile &file, const std::string &name, SignalSetting setting);

/* False if the driver does not send V4L2_EVENT_SOURCE_CHANGE. */
bool subscribeToSourceChange(DeviceFile &file);
/* Dequeues the events that wait, and tells whether there was such a one. */
Result<bool> takeSourceChange(DeviceFile &file, const std::string &name);

} /* namespace libcamera::padwalk */
