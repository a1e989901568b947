/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * ScalerCrop, in a hardware scaler or in conversion
 */

#pragma once

#include <optional>

#include <libcamera/controls.h>
#include <libcamera/geometry.h>

#include "padwalk/kernel/handles.h"
#include "padwalk/plan/planner.h"

namespace libcamera::padwalk {

/* Carries out the control of that name. Rectangles are relative to the active area of the pixel array. */
class ScalerCrop
{
public:
	/* What can be said before a mode is chosen. */
	static ControlInfo info(const Rectangle &view);
	/* Unset also for a value of another type. */
	static std::optional<Rectangle> wantedIn(const ControlList &controls);

	/*
	 * The \a plan must be ACTIVE. Unless its streams are all \a converted,
	 * they can be cropped only by a scaler on the path.
	 */
	ScalerCrop(Handles &handles, const Capabilities &capabilities, const Plan &plan, bool converted);

	bool isAdjustable() const { return adjustable_; }
	const Rectangle &view() const { return view_; }
	/* What the streams show of the crop, as each cuts it to its own aspect ratio. */
	Rectangle inView() const;
	/* What conversion must cut from a picture of \a size; null for nothing. */
	Rectangle inSoftware(const Size &size) const { return scaler_ || crop_ == view_ ? Rectangle() : within(size); }

	/* A hardware scaler's crop is set only before streaming, as drivers do not apply it reliably later. */
	void apply(Handles &handles, const ControlList &controls, bool streaming);

private:
	/* The crop, in a picture of \a size that shows the view. */
	Rectangle within(const Size &size) const;

	Rectangle view_;
	Rectangle crop_;
	std::optional<SubdevConfig> scaler_;
	bool adjustable_;
	/* The sizes of the converted streams; empty if any stream is not. */
	std::vector<Size> convertedSizes_;
};

} /* namespace libcamera::padwalk */
