/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Checks of the grey band of the colour bars, as the light and the exposure change
 */

#pragma once

#include <vector>

#include "lit_camera.h"

namespace libcamera::padwalk::lab {

using Frames = std::vector<LitCamera::Frame>;

/* Of the imx219, in microseconds. */
inline constexpr double kLineTime = 3448 / 182.4;
/* The linear level of the grey band in unit light, after 500 lines at unit gain. */
inline constexpr double kGrey = 0.2159;
inline constexpr double kNominalExposure = 500 * kLineTime;

/* Four stops apart, and the dim one needs gain. */
inline constexpr double kBright = 2.0;
inline constexpr double kDim = 0.125;

inline constexpr unsigned int kMostFrames = 60;

struct Response {
	Frames frames;
	/* Sensor frames in the new light before the exposure stays within 10% of its last value. */
	unsigned int duration = 0;
	unsigned int reversals = 0;
};

double linear(const LitCamera::Frame &frame, unsigned int colour);
void expectMetadataMatchesPicture(const LitCamera::Frame &frame);
void expectConverged(const LitCamera::Frame &frame);
void expectNeutral(const LitCamera::Frame &frame);

/* The next one, whose metadata must match. */
LitCamera::Frame checkedFrame(LitCamera &camera);
/* Captures until the exposure has been the same for \a count frames. */
Frames waitUntilSteady(LitCamera &camera, unsigned int count = 8);
Response changeLight(LitCamera &camera, double light);

} /* namespace libcamera::padwalk::lab */
