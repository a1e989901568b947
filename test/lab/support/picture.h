/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colours in a frame, worked out in floating point without the product
 */

#pragma once

#include <array>
#include <vector>

#include <libcamera/framebuffer.h>
#include <libcamera/request.h>
#include <libcamera/stream.h>

namespace libcamera::padwalk::lab {

/* Red, green and blue from 0 to 255. */
using Rgb = std::array<double, 3>;

/* At a point whose coordinates go from 0 to 1. Throws for a format that it does not know. */
Rgb colourAt(const Request &request, const StreamConfiguration &stream, double x, double y);

/* The code of a green sample near such a point of an SRGGB8 stream. */
uint8_t rawGreenAt(const Request &request, const StreamConfiguration &stream, double x, double y);

/* The bytes of a BGR888 stream, without padding. */
std::vector<uint8_t> rgbBytes(const Request &request, const StreamConfiguration &stream);

/* Those of a stream of R8, R16 or R10_CSI2P, row after row. */
std::vector<uint16_t> greySamples(const Request &request, const StreamConfiguration &stream);

/* The largest error in any channel of the eight colour bars that the lab and vimc paint. */
double barsError(const Request &request, const StreamConfiguration &stream, bool upsideDown = false);

} /* namespace libcamera::padwalk::lab */
