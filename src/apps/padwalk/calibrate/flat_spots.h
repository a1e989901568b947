/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The parts of a picture that could be patches of a chart
 */

#pragma once

#include <complex>
#include <vector>

#include "samples.h"

namespace libcamera::padwalk {

/* In cells: across, and down. */
using PicturePoint = std::complex<double>;

struct FlatSpot {
	PicturePoint centre;
	/* That of a square of its area. */
	double side;
};

/* By cell: the largest step in the logarithm of any colour. */
std::vector<float> edgesOf(const CellGrid &picture);

/* The areas with \a edges below the \a threshold that are about as round as a square. */
std::vector<FlatSpot> flatSpots(const std::vector<float> &edges, const Size &size, float threshold);

} /* namespace libcamera::padwalk */
