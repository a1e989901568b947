/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The part of the pixel array that each mode of a sensor shows
 */

#include "padwalk/explore/sensor_window.h"

#include <algorithm>

#include "padwalk/base/sizes.h"

namespace libcamera::padwalk {

Size guessWindow(const Size &size, const Size &array, Downsizing downsizing)
{
	if (downsizing == Downsizing::Scales)
		return array.boundedToAspectRatio(size).expandedTo({ 1, 1 });

	for (unsigned int factor : { 4, 2 }) {
		const Size window(size.width * factor, size.height * factor);
		if (downsizing == Downsizing::Bins &&
		    covers(array.grownBy({ array.width / 50, array.height / 50 }), window))
			return window.boundedTo(array);
	}

	return size;
}

void setWindows(Capabilities &capabilities, const std::map<Size, Rectangle> &crops, bool hasRanges)
{
	Size array = capabilities.activeArea.size();
	bool hasIsp = false;
	for (const Mode &mode : capabilities.modes) {
		array.expandTo(mode.format.size);
		hasIsp |= isProcessed(mode.format.code);
	}

	for (Mode &mode : capabilities.modes) {
		const FormatKind kind = busCodeKind(mode.format.code);

		/* Without an ISP a sensor cannot scale, so one that takes any size crops to it. */
		Downsizing downsizing = Downsizing::Scales;
		if ((kind == FormatKind::Bayer || kind == FormatKind::Grey) && !hasIsp)
			downsizing = hasRanges ? Downsizing::Crops : Downsizing::Bins;

		const auto crop = crops.find(mode.format.size);
		mode.window =
			crop != crops.end() ? crop->second.size() : guessWindow(mode.format.size, array, downsizing);
	}
}

} /* namespace libcamera::padwalk */
