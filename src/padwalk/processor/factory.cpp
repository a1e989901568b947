/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Makes a processor by its name
 */

#include "padwalk/processor/factory.h"

#include <string.h>

#include "padwalk/processor/known_processors.h"
#include "padwalk/processor/raw_processor.h"
#include "padwalk/processor/yuv_processor.h"

namespace libcamera::padwalk {

Processor *padwalkCreateProcessor(const char *name, uint32_t version)
{
	if (version != kProcessorVersion)
		return nullptr;
	if (!strcmp(name, kYuvProcessor))
		return new YuvProcessor();
	if (!strcmp(name, kRawProcessor))
		return new RawProcessor();
	return nullptr;
}

} /* namespace libcamera::padwalk */
