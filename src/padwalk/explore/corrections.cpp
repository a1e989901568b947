/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a sensor shows only once a mode is ACTIVE
 */

#include "padwalk/explore/corrections.h"

#include <algorithm>

#include "padwalk/base/code_formats.h"
#include "padwalk/base/sizes.h"
#include "padwalk/explore/frame_rates.h"
#include "padwalk/explore/orientation.h"
#include "padwalk/explore/subdev_config.h"

namespace libcamera::padwalk {

std::optional<Capabilities> withNarrowerWindow(const Capabilities &capabilities, const Size &size, const Size &window)
{
	const auto isTooWide = [&](const Mode &mode) {
		return mode.format.size == size && area(window) * 100 < area(mode.window) * 98;
	};
	if (std::ranges::none_of(capabilities.modes, isTooWide))
		return std::nullopt;

	Capabilities result = capabilities;
	for (PathConfig &config : result.pathConfigs) {
		if (const Mode &mode = result.modes[config.mode]; isTooWide(mode))
			config.visible = Rectangle(config.visible).scaledBy(window, mode.window).size();
	}
	for (Mode &mode : result.modes) {
		if (isTooWide(mode))
			mode.window = window;
	}

	return result;
}

bool hasUntestedRates(const Capabilities &capabilities, const BusFormat &format)
{
	return std::ranges::any_of(capabilities.pathConfigs, [&](const PathConfig &config) {
		return hasSameTiming(capabilities.modes[config.mode].format, format) &&
		       frameRates(capabilities, config).untested;
	});
}

Capabilities withActiveTiming(Capabilities capabilities, const BusFormat &format, const DeviceControls &controls)
{
	for (Mode &mode : capabilities.modes) {
		if (hasSameTiming(mode.format, format))
			mode.activeIntervals = intervalsFromTiming(capabilities, controls, format.size);
	}

	return capabilities;
}

std::optional<Capabilities> withObservedBayerOrder(const Capabilities &capabilities, Transform flips, Transform off)
{
	/* The driver listed its codes under these flips. */
	const std::optional<Transform> listed = presentFlips(capabilities.controls);
	if (!listed || off == Transform::Identity || off != (*listed ^ flips))
		return std::nullopt;

	Capabilities result = capabilities;
	result.flipsChangeBayerOrder = !result.flipsChangeBayerOrder;

	const Transform change = *listed ^ result.flips;
	for (Mode &mode : result.modes)
		mode.format.code = flipCode(mode.format.code, change);

	for (PathConfig &config : result.pathConfigs) {
		flipBayerOrders(config.subdevs, change);
		flipBayerOrders(config.idleSubdevs, change);
		flipBayerOrders(config.idleNodes, change);
	}

	for (CaptureFormat &format : result.captureFormats) {
		format.node.format.fourcc = flipFourcc(format.node.format.fourcc, change);
		format.pixelFormat = flipPixelFormat(format.pixelFormat, change);
	}

	return result;
}

} /* namespace libcamera::padwalk */
