/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The processors that padwalk has
 */

#include "padwalk/processor/known_processors.h"

#include <libcamera/formats.h>

#include <array>

#include "padwalk/base/formats.h"
#include "padwalk/convert/debayer_limits.h"
#include "padwalk/convert/image_format.h"
#include "padwalk/convert/pixel_layout.h"

namespace libcamera::padwalk {

Processors knownProcessors()
{
	static const std::vector<PixelFormat> kMonoOutputs = [] {
		std::vector<PixelFormat> outputs(conversionOutputs().begin(), conversionOutputs().end());
		outputs.push_back(formats::R8);
		return outputs;
	}();

	const auto monoInputs = [] {
		std::vector<PixelFormat> inputs = debayerInputs();
		std::erase_if(inputs,
			      [](const PixelFormat &format) { return pixelFormatKind(format) != FormatKind::Grey; });
		return inputs;
	};

	static const std::array<ProcessorInfo, 3> kProcessors = { {
		{ kYuvProcessor, false, conversionInputs(), {}, conversionOutputs() },
		{ kRawProcessor, true, monoInputs(), kSmallestMosaic, kMonoOutputs, true },
		{ kRawProcessor, true, debayerInputs(), kSmallestMosaic, conversionOutputs() },
	} };
	return kProcessors;
}

} /* namespace libcamera::padwalk */
