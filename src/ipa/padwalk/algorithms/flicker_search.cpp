/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds the bands that a lamp of one frequency leaves
 */

#include "flicker_search.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace libcamera::padwalk {

namespace {

constexpr double kTurn = 2 * std::numbers::pi;

/* Over more frames, the mains and the sensor's clock would drift apart. */
constexpr size_t kPairs = 10;
constexpr size_t kFewestPairs = 6;
/* Any one change fits some lamp. In effect, so many must take part. */
constexpr double kFewestTellingPairs = 3.0;

/* Of what waves of any phase would explain, and of all change. */
constexpr double kLeastCoherence = 0.8;
constexpr double kLeastExplained = 0.3;
/* The lamp's swing over its mean. No light goes below zero. */
constexpr double kFaintestLamp = 0.04;
constexpr double kDeepestLamp = 2.0;

} /* namespace */

FlickerSearch::Fit &FlickerSearch::Fit::operator+=(const Fit &other)
{
	*this = { aa + other.aa, ab + other.ab, bb + other.bb, ay + other.ay, by + other.by, yy + other.yy };
	return *this;
}

std::complex<double> FlickerSearch::Fit::solution() const
{
	const double determinant = aa * bb - ab * ab;
	return determinant > 1e-18 ? std::complex(ay * bb - by * ab, by * aa - ay * ab) / determinant : 0.0;
}

double FlickerSearch::Fit::explained() const
{
	return solution().real() * ay + solution().imag() * by;
}

FlickerSearch::FlickerSearch(double period, double readout) : period_(period)
{
	for (size_t i = 0; i < rowPhases_.size(); i++)
		rowPhases_[i] = std::polar(1.0, kTurn * i * readout / rowPhases_.size() / period);
}

double FlickerSearch::swingOf(double exposure) const
{
	return std::abs(waveOf({ 0.0, exposure }));
}

/* The mean of the lamp's wave over an exposure. */
std::complex<double> FlickerSearch::waveOf(const Timing &timing) const
{
	const double half = kTurn / 2 * timing.exposure / period_;
	return std::polar(1.0, kTurn * timing.end / period_ - half) * (std::sin(half) / half);
}

FlickerSearch::Fit FlickerSearch::fit(const RowChanges &rows, std::complex<double> factor) const
{
	std::complex<double> meanWave;
	double mean = 0.0, count = 0.0;

	for (size_t i = 0; i < rows.size(); i++) {
		if (!std::isnan(rows[i])) {
			meanWave += (rowPhases_[i] - meanWave) / ++count;
			mean += (rows[i] - mean) / count;
		}
	}

	Fit sums;
	for (size_t i = 0; i < rows.size(); i++) {
		const std::complex<double> wave = (rowPhases_[i] - meanWave) * factor;
		const double a = wave.real(), b = wave.imag(), y = rows[i] - mean;
		if (!std::isnan(y))
			sums += { a * a, a * b, b * b, a * y, b * y, y * y };
	}
	return sums;
}

double FlickerSearch::amplitudeIn(const RowChanges &rows) const
{
	return std::sqrt(2 * std::max(fit(rows, 1.0).explained(), 0.0) / rows.size());
}

void FlickerSearch::add(const RowChanges &changes, const Timing &before, const Timing &after)
{
	pairs_.push_back({ fit(changes, waveOf(after) - waveOf(before)), fit(changes, 1.0).explained() });
	if (pairs_.size() > kPairs)
		pairs_.pop_front();
}

double FlickerSearch::evidence() const
{
	Fit all;
	double free = 0.0, squares = 0.0;

	for (const Pair &pair : pairs_) {
		all += pair.timed;
		free += pair.free;
		squares += std::pow(pair.timed.aa + pair.timed.bb, 2);
	}

	const double depth = std::abs(all.solution());
	const double explained = all.explained();
	const bool isCertain = pairs_.size() >= kFewestPairs &&
			       std::pow(all.aa + all.bb, 2) >= kFewestTellingPairs * squares && depth > kFaintestLamp &&
			       depth < kDeepestLamp && explained > kLeastCoherence * free &&
			       explained > kLeastExplained * all.yy;

	return isCertain ? explained / all.yy : 0.0;
}

} /* namespace libcamera::padwalk */
