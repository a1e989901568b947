/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The frame rates that each mode of a source can reach
 */

#include "padwalk/explore/frame_rates.h"

#include <algorithm>
#include <cmath>

#include <linux/v4l2-controls.h>

#include "padwalk/base/code_formats.h"

namespace libcamera::padwalk {

namespace {

constexpr double kMicroseconds = 1e6;
/* A highest rate outside these comes from a placeholder for the pixel rate. */
constexpr double kSlowestPlausible = 0.1;
constexpr double kFastestPlausible = 10000;

/* Stand in for blanking that the driver does not tell. */
constexpr double kUsualLineShare = 1.125;
constexpr double kUsualVerticalBlanking = 32;

struct Timing {
	double pixelRate = 0;
	double lineLength = 0;
	double minFrameLength = 0;
	double maxFrameLength = 0;
};

Timing timingOf(const Capabilities &caps, const DeviceControls &controls, const Size &size)
{
	Timing timing{ 0, size.width * kUsualLineShare, size.height + kUsualVerticalBlanking,
		       size.height + kUsualVerticalBlanking };

	if (const auto rate = controls.find(V4L2_CID_PIXEL_RATE); rate != controls.end())
		timing.pixelRate = static_cast<double>(rate->second.value);
	if (const auto hblank = controls.find(V4L2_CID_HBLANK); hblank != controls.end()) {
		/* Applying a set-up goes back to the default. */
		const DeviceControl &pixels = hblank->second;
		timing.lineLength = caps.lineWidth(size) +
				    static_cast<double>(pixels.writable() ? pixels.defaultValue : pixels.value);
	}
	if (const auto vblank = controls.find(V4L2_CID_VBLANK); vblank != controls.end()) {
		const DeviceControl &lines = vblank->second;
		timing.minFrameLength =
			size.height + static_cast<double>(lines.writable() ? lines.minimum : lines.value);
		timing.maxFrameLength =
			size.height + static_cast<double>(lines.writable() ? lines.maximum : lines.value);
	}

	return timing;
}

/*
 * Most sensors take as long for a line in every mode. A small mode's blanking may
 * be there to fill the frame time of a large one, and is then not carried over.
 */
Timing carriedOver(Timing timing, const Size &from, const Size &to)
{
	const double blanking = timing.minFrameLength - from.height;

	timing.lineLength = std::max<double>(timing.lineLength, to.width);
	timing.minFrameLength =
		to.height <= from.height
			? to.height + blanking
			: std::max(timing.minFrameLength, to.height + std::min(blanking, kUsualVerticalBlanking));
	return timing;
}

Intervals intervalsOf(const Timing &timing, bool adjustable)
{
	const double fastest = timing.pixelRate / (timing.lineLength * timing.minFrameLength);
	if (!(timing.pixelRate > 0 && timing.lineLength > 0 && fastest >= kSlowestPlausible &&
	      fastest <= kFastestPlausible))
		return {};

	const auto interval = [&](double frameLength) {
		const double duration = kMicroseconds * timing.lineLength * frameLength / timing.pixelRate;
		return Interval{ static_cast<uint32_t>(std::min<double>(std::round(duration), UINT32_MAX)),
				 static_cast<uint32_t>(kMicroseconds) };
	};

	if (!adjustable || timing.maxFrameLength <= timing.minFrameLength)
		return { { interval(timing.minFrameLength) } };
	return { { interval(timing.minFrameLength), interval(timing.maxFrameLength) }, true };
}

bool hasTiming(const DeviceControls &controls)
{
	return controls.contains(V4L2_CID_PIXEL_RATE) && controls.contains(V4L2_CID_HBLANK) &&
	       controls.contains(V4L2_CID_VBLANK);
}

bool hasAdjustableTiming(const DeviceControls &controls)
{
	return hasTiming(controls) && controls.at(V4L2_CID_VBLANK).writable();
}

} /* namespace */

bool derivesBlanking(const Capabilities &caps, const PathConfig &pathConfig)
{
	return caps.intervalPad && !pathConfig.intervals.values.empty();
}

bool usesBlanking(const Capabilities &caps, const PathConfig &pathConfig)
{
	return !derivesBlanking(caps, pathConfig) && hasAdjustableTiming(caps.controls);
}

Intervals intervalsFromTiming(const Capabilities &caps, const DeviceControls &controls, const Size &size)
{
	return hasTiming(controls) ? intervalsOf(timingOf(caps, controls, size), hasAdjustableTiming(controls))
				   : Intervals();
}

bool hasSameTiming(const BusFormat &a, const BusFormat &b)
{
	return a.size == b.size && busBitsPerPixel(a.code) == busBitsPerPixel(b.code);
}

FrameRates frameRates(const Capabilities &caps, const PathConfig &pathConfig)
{
	if (caps.kind != SourceKind::Sensor ||
	    (!pathConfig.intervals.values.empty() && !usesBlanking(caps, pathConfig)))
		return { pathConfig.intervals };

	const Mode &mode = caps.modes[pathConfig.mode];
	if (mode.activeIntervals && !mode.activeIntervals->values.empty())
		return { *mode.activeIntervals };

	/* The first reports do not tell the ACTIVE code. */
	const BusFormat active{ caps.activeCode ? caps.activeCode : mode.format.code, caps.activeSize };
	const Timing timing = carriedOver(timingOf(caps, caps.controls, active.size), active.size, mode.format.size);
	const Intervals intervals = intervalsOf(timing, hasAdjustableTiming(caps.controls));
	if (intervals.values.empty())
		return { pathConfig.intervals };

	const bool estimated = !hasTiming(caps.controls) || !hasSameTiming(mode.format, active);
	return { intervals, estimated, estimated && hasTiming(caps.controls) && !mode.activeIntervals };
}

} /* namespace libcamera::padwalk */
