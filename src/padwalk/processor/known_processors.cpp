/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The processors that padwalk has
 */

#include "padwalk/processor/known_processors.h"

#include <array>

#include "padwalk/convert/debayer_limits.h"
#include "padwalk/convert/image_format.h"
#include "padwalk/convert/pixel_layout.h"

namespace libcamera::padwalk {

Processors knownProcessors()
{
	static const std::array<ProcessorInfo, 2> kProcessors = { {
		{ kYuvProcessor, false, conversionInputs(), {}, conversionOutputs() },
		{ kRawProcessor, true, debayerInputs(), kSmallestMosaic, conversionOutputs() },
	} };
	return kProcessors;
}

} /* namespace libcamera::padwalk */
