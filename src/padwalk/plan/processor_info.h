/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a processor takes and makes
 */

#pragma once

#include <algorithm>
#include <vector>

#include <libcamera/geometry.h>
#include <libcamera/pixel_format.h>

#include "padwalk/base/sizes.h"
#include "padwalk/compat/span.h"

namespace libcamera::padwalk {

/* All that the planner knows of a back end that makes streams from captured frames. */
struct ProcessorInfo {
	bool takes(const PixelFormat &format, const Size &size) const
	{
		return covers(size, smallestInput) && std::ranges::find(inputs, format) != inputs.end();
	}
	bool makes(const PixelFormat &format) const { return std::ranges::find(outputs, format) != outputs.end(); }

	const char *name;
	/* It takes a sensor's own data alone, and has its parameters from the IPA module. */
	bool raw;
	std::vector<PixelFormat> inputs;
	Size smallestInput;
	/* The most useful first. None is larger than the input, unless a signal has changed. */
	Span<const PixelFormat> outputs;
	/* It is for mono sensors alone, and makes grey too. */
	bool mono = false;
};

/* The preferred one first. They must outlive the planner. Programs that use V4L2 directly have none. */
using Processors = Span<const ProcessorInfo>;

} /* namespace libcamera::padwalk */
