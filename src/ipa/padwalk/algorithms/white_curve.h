/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colours that white has on a sensor, under the usual kinds of light
 */

#pragma once

#include <vector>

#include "padwalk/tuning/tuning.h"

namespace libcamera::padwalk {

/* The logarithms of red and of blue over green. A change of light moves all colours alike. */
struct Chroma {
	double squareDistance(const Chroma &other) const
	{
		return (red - other.red) * (red - other.red) + (blue - other.blue) * (blue - other.blue);
	}

	Chroma towards(const Chroma &other, double share) const
	{
		return { red + share * (other.red - red), blue + share * (other.blue - blue) };
	}

	double red = 0.0;
	double blue = 0.0;
};

/* The colours that white has to a sensor, from warm light to cool. */
class WhiteCurve
{
public:
	struct Point {
		Chroma chroma;
		/* A million over the colour temperature. */
		double mired;
	};

	/* Takes a typical sensor's if the \a tuning has none. */
	explicit WhiteCurve(const AwbTuning &tuning = {});

	bool isCalibrated() const { return calibrated_; }
	/* In mireds. */
	double warmest() const { return points_.front().mired; }
	double coolest() const { return points_.back().mired; }
	Chroma at(double mired) const;
	Point nearest(const Chroma &chroma) const;
	/* The nearest colour that white can have. */
	Chroma hold(const Chroma &chroma) const;

private:
	bool calibrated_;
	/* From warm to cool. */
	std::vector<Point> points_;
};

} /* namespace libcamera::padwalk */
