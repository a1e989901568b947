/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A raw frame from a file
 */

#pragma once

#include <string>

#include "padwalk/convert/image_format.h"
#include "padwalk/ipa/interface.h"

namespace libcamera::padwalk {

struct RawFile {
	ImageFormat format;
	std::string bytes;
	StoredFrame facts = {};

	/* Unless they are known, it is taken to show all of the active area, unflipped. */
	Size activeArea = {};
	Rectangle area = {};
	Transform flips = Transform::Identity;

	bool isMono() const;
	IpaView view() const
	{
		return { .area = area, .flips = flips, .mono = isMono(), .size = format.size, .stored = facts };
	}
};

/*
 * For \a bytes without a header. A \a stride of zero stands for rows without padding. If the length does
 * not fit, the error says what would.
 */
Result<RawFile> bareRawFile(std::string bytes, const PixelFormat &format, const Size &size, unsigned int stride);

} /* namespace libcamera::padwalk */
