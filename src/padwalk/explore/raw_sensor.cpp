/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the data of a raw sensor really is, and what an ISP makes of it
 */

#include "padwalk/explore/raw_sensor.h"

#include <algorithm>
#include <set>

#include "libcamera/internal/bayer_format.h"

#include "padwalk/base/code_formats.h"

namespace libcamera::padwalk {

bool isMonoSensor(const Capabilities &capabilities)
{
	return capabilities.kind == SourceKind::Sensor &&
	       std::ranges::all_of(capabilities.modes, [&](const Mode &mode) {
		       const FormatKind kind = busCodeKind(mode.format.code);
		       return kind == FormatKind::Grey || (kind == FormatKind::Bayer && capabilities.monochrome);
	       });
}

PixelFormat trueFormat(const Capabilities &capabilities, const PixelFormat &format, Transform flips)
{
	if (!capabilities.monochrome)
		return flipPixelFormat(format, flips & capabilities.shiftingFlips);

	BayerFormat layout = BayerFormat::fromPixelFormat(format);
	layout.order = BayerFormat::MONO;
	const PixelFormat grey = layout.toPixelFormat();
	return grey.isValid() ? grey : format;
}

bool isRawSensor(const Capabilities &capabilities)
{
	const DeviceControls &controls = capabilities.controls;
	const auto isRawMode = [](const Mode &mode) {
		const FormatKind kind = busCodeKind(mode.format.code);
		return kind == FormatKind::Bayer || kind == FormatKind::Grey;
	};

	return capabilities.kind == SourceKind::Sensor && std::ranges::all_of(capabilities.modes, isRawMode) &&
	       (controls.contains(V4L2_CID_EXPOSURE) || controls.contains(V4L2_CID_ANALOGUE_GAIN) ||
		controls.contains(V4L2_CID_GAIN));
}

bool isDeveloped(const Capabilities &capabilities, unsigned int captureFormat)
{
	const FormatKind kind = pixelFormatKind(capabilities.captureFormats[captureFormat].pixelFormat);
	return kind != FormatKind::Bayer && kind != busCodeKind(capabilities.modeOf(captureFormat).format.code);
}

void probeRawSensor(Handles &handles, const Quirks &quirks, Capabilities &capabilities)
{
	const auto has = [&](Quirk quirk) { return quirks.ofSource(capabilities.model, quirk).value_or(false); };

	capabilities.monochrome = has(Quirk::Monochrome);
	capabilities.shiftingFlips = (has(Quirk::HflipShiftsBayerOrder) ? Transform::HFlip : Transform::Identity) |
				     (has(Quirk::VflipShiftsBayerOrder) ? Transform::VFlip : Transform::Identity);
	if (!isRawSensor(capabilities))
		return;

	std::set<unsigned int> entities;
	for (unsigned int i = 0; i < capabilities.captureFormats.size(); i++) {
		if (!isDeveloped(capabilities, i))
			continue;

		entities.insert(capabilities.captureFormats[i].node.entity);
		for (const SubdevConfig &config : capabilities.pathConfigOf(i).subdevs)
			entities.insert(config.entity);
	}

	/* One that does not answer is taken to do nothing. */
	for (unsigned int entity : entities) {
		if (const Result<DeviceControls> controls = handles.controls(entity)) {
			capabilities.ispExposes |= controls->contains(V4L2_CID_EXPOSURE_AUTO);
			capabilities.ispBalances |= controls->contains(V4L2_CID_AUTO_WHITE_BALANCE);
		}
	}

	capabilities.prefersIsp =
		quirks.ofDriver(handles.topology().driver, Quirk::PreferIsp).value_or(capabilities.ispBalances);
}

} /* namespace libcamera::padwalk */
