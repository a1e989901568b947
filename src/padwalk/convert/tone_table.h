/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Gamma and contrast for RGB that no ISP of ours has made
 */

#pragma once

#include <array>

#include "padwalk/convert/converter.h"

namespace libcamera::padwalk {

/* A new code for each 8-bit code of red, green and blue. */
class ToneTable
{
public:
	/* Stretches the codes around mid-grey by \a contrast, and then raises them to the \a power. */
	ToneTable(double contrast, double power);

	/* In place. The \a format must be an RGB one that conversion writes. */
	void apply(const ImageFormat &format, const OutputPlanes &frame) const;

private:
	std::array<uint8_t, 256> codes_;
};

} /* namespace libcamera::padwalk */
