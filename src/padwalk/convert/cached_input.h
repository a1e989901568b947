/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Frames in uncached memory
 */

#pragma once

#include <optional>
#include <vector>

#include "padwalk/convert/converter.h"

namespace libcamera::padwalk {

/*
 * Brings frames into cached memory. Capture buffers are uncached on most Arm boards, and conversion
 * reads some bytes twice, or a few at a time. Such frames are first copied, each byte once and in
 * order.
 */
class CachedInput
{
public:
	/* Unless it is told whether the frames are \a uncached, it finds that out from the first. */
	explicit CachedInput(std::optional<bool> uncached = {}) : uncached_(uncached) {}

	/* The \a frame itself, or a copy that lasts until the next call. */
	InputPlanes read(const InputPlanes &frame);

private:
	std::optional<bool> uncached_;
	std::array<std::vector<uint8_t>, 3> copy_;
};

} /* namespace libcamera::padwalk */
