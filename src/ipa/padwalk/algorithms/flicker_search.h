/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds the bands that a lamp of one frequency leaves
 */

#pragma once

#include <complex>
#include <deque>

#include "padwalk/isp/statistics.h"

namespace libcamera::padwalk {

/* By how much of itself each band of rows has got brighter from one frame to another; NaN if unknown. */
using RowChanges = std::array<double, IspStatistics::kRows / 4>;

/*
 * Rows are exposed one after the other, so a lamp leaves a wave down the picture, whose phase in each frame
 * follows from the sensor's timing. What moves may look like such a wave, but does not keep to that phase.
 */
class FlickerSearch
{
public:
	/* In microseconds: when the first row's exposure ended, and how long it was. */
	struct Timing {
		double end;
		double exposure;
	};

	/* The lamp's \a period and the time that the sensor takes to read a frame, likewise. */
	FlickerSearch(double period, double readout);

	double period() const { return period_; }
	/* The share of the lamp's swing that an exposure leaves. */
	double swingOf(double exposure) const;
	/* That of the best wave in some rows, whatever its phase. */
	double amplitudeIn(const RowChanges &rows) const;

	void add(const RowChanges &changes, const Timing &before, const Timing &after);
	void clear() { pairs_.clear(); }
	/* From 0 to 1: how much of the latest changes the lamp explains. Zero unless that is beyond doubt. */
	double evidence() const;

private:
	/* The sums of a linear fit of two waves to some rows, all less their means. */
	struct Fit {
		Fit &operator+=(const Fit &other);
		std::complex<double> solution() const;
		double explained() const;

		double aa = 0.0, ab = 0.0, bb = 0.0;
		double ay = 0.0, by = 0.0;
		double yy = 0.0;
	};

	struct Pair {
		/* Of the waves that the timing calls for. */
		Fit timed;
		/* What a wave of any phase and height would explain. */
		double free;
	};

	Fit fit(const RowChanges &rows, std::complex<double> factor) const;
	std::complex<double> waveOf(const Timing &timing) const;

	double period_;
	std::array<std::complex<double>, RowChanges().size()> rowPhases_;
	std::deque<Pair> pairs_;
};

} /* namespace libcamera::padwalk */
