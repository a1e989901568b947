/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Developers of raw frames: padwalk and LibRaw
 */

#pragma once

#include "apps/padwalk/develop/darkroom.h"

#include "photograph.h"

namespace libcamera::padwalk::benchmark {

/* What is known of a frame, so that only the steps for detail and noise can go wrong. */
struct Truth {
	scenes::Colour gains = scenes::grey(1.0);
	ColourMatrix matrix = { 1, 0, 0, 0, 1, 0, 0, 0, 1 };
};

/* The \a scene is in the sensor's colours. */
RawFile mosaicOf(const scenes::Scene &scene);
/* A perfect one, in sRGB. */
scenes::Photograph photographOf(const scenes::Scene &scene);

/* Those that the IPA module gives an imx219 at that gain, but with the \a truth and the curve of sRGB. */
IspParams paramsFor(double gain, const ControlList &controls = {}, const Truth &truth = {});
/* The last of the \a frames. */
scenes::Photograph throughIsp(const std::vector<RawFile> &frames, const Size &size, const IspParams &params);

struct LibRawOptions {
	/* LibRaw's number: 3 for AHD, 11 for DHT. */
	int demosaic = 11;
	float waveletThreshold = 0.0f;
	/* Without it, LibRaw finds white and brightness itself, and has no matrix. */
	std::optional<Truth> truth = Truth();
	/* As a share of the full scale. */
	double black = 0.0;
};

/* LibRaw does not scale, so a smaller \a size is made of its linear picture with Lanczos's filter. */
scenes::Photograph throughLibRaw(const RawFile &frame, const Size &size, const LibRawOptions &options);

} /* namespace libcamera::padwalk::benchmark */
