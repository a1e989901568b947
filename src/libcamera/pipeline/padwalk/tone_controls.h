/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Gamma and Contrast on RGB that is converted from a sensor's own colour
 */

#pragma once

#include <memory>

#include <libcamera/controls.h>

#include "padwalk/convert/tone_table.h"
#include "padwalk/tuning/tuning.h"

namespace libcamera::padwalk {

/*
 * Where a sensor also has Bayer data, libcamera's simple handler makes RGB of
 * that, and has these two controls. They are here so that no program loses them.
 */
class ToneControls
{
public:
	static ControlInfoMap::Map info();

	void apply(const ControlList &controls);
	void report(ControlList &metadata) const;
	/* Null while both are neutral, which then costs nothing. */
	const std::shared_ptr<const ToneTable> &table() const { return table_; }

private:
	float gamma_ = kDefaultGamma;
	float contrast_ = 1.0f;
	std::shared_ptr<const ToneTable> table_;
};

} /* namespace libcamera::padwalk */
