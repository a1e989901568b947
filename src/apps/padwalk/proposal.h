/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The set-up for the format that the user named
 */

#pragma once

#include <memory>
#include <optional>
#include <string>

#include "apps/padwalk/diagnose/explanation.h"
#include "padwalk/plan/picture_control.h"
#include "padwalk/plan/setup.h"

#include "spelling.h"
#include "subject.h"

namespace libcamera::padwalk {

inline constexpr Parameter kFormat{ Parameter::Positional, "FORMAT",
				    "A pixel format as libcamera, V4L2, GStreamer or FFmpeg names it" };
inline constexpr Parameter kSize{ Parameter::Positional, "WxH[@FPS]",
				  "A size such as 1280x720 or 720p, and a frame rate" };
inline constexpr Parameter kAnyFormat{ Parameter::OptionalPositional, kFormat.name, kFormat.help };
inline constexpr Parameter kAnySize{ Parameter::OptionalPositional, kSize.name, kSize.help };

inline constexpr Parameter kCrop{ Parameter::Option, "--crop", "Have the sensor read only this part of its active area",
				  "X,Y/WxH" };

const char *originName(Origin origin);
/* For JSON, and as a clause. */
const char *pictureControlName(PictureControl control);
const char *pictureControlText(PictureControl control);

struct Proposal {
	/* What is left out of the arguments is chosen as for a viewfinder. */
	static Result<Proposal> make(const CameraEntry &camera, const Arguments &arguments, Processors processors);
	/* For programs that use V4L2 directly; fails unless the hardware makes the format. */
	static Result<Proposal> makeNative(const CameraEntry &camera, const Arguments &arguments);

	const Capabilities &capabilities() const { return planner->capabilities(); }
	const CaptureFormat &captureFormat() const
	{
		return capabilities().captureFormats[explanation.plan.captureFormats[0]];
	}
	const PathConfig &pathConfig() const { return capabilities().pathConfigs[captureFormat().pathConfig]; }
	const PlannedStream &stream() const { return explanation.plan.streams[0]; }
	/* The frame rate, if it is to be set through blanking. */
	std::optional<double> blankingRate() const;
	/* "YUYV 640x480@30" */
	std::string text() const;
	Json json() const;

	std::shared_ptr<const Planner> planner;
	Explanation explanation;
	Setup setup;
};

} /* namespace libcamera::padwalk */
