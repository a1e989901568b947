/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A learned score of how likely each white is
 */

#include "white_score.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace libcamera::padwalk {

namespace {

constexpr size_t kBins = WhiteScore::kBins;
using Histogram = std::array<std::array<float, kBins>, kBins>;

/* In mireds. */
constexpr double kCoolestLight = 110.0;
constexpr double kWarmestLight = 410.0;

/* No surface in a real scene is as even as this, unless it is grey. */
constexpr double kPure = 0.02;
/* A white that is this near to the search's is the same, and the search's is the more exact. */
constexpr double kAgreeing = 0.06;

double bump(double distance)
{
	return std::exp(-distance * distance / 2);
}

/* Each zone counts alike in the first, and by the square of its level in the second. */
std::array<Histogram, 2> histogramsOf(const std::vector<Swatch> &zones, const Chroma &white)
{
	/* The bins are finest around grey. */
	const auto place = [](double offset) {
		constexpr double kMiddle = (kBins - 1) / 2.0;
		return std::clamp(kMiddle * (1 + 1.3 * offset / (std::abs(offset) + 0.3)), 0.0, kBins - 1.001);
	};

	std::array<Histogram, 2> histograms = {};
	for (const Swatch &zone : zones) {
		const double red = place(zone.chroma.red - white.red), blue = place(zone.chroma.blue - white.blue);
		const auto row = static_cast<size_t>(red), column = static_cast<size_t>(blue);

		for (size_t i = 0; i < 4; i++) {
			const double share =
				(i / 2 ? red - row : row + 1 - red) * (i % 2 ? blue - column : column + 1 - blue);
			histograms[0][row + i / 2][column + i % 2] += share;
			histograms[1][row + i / 2][column + i % 2] += share * zone.level * zone.level;
		}
	}
	return histograms;
}

/* Across the rows; the result is transposed. */
Histogram smoothed(const Histogram &histogram)
{
	Histogram result;
	for (size_t i = 0; i < kBins; i++) {
		for (size_t j = 0; j < kBins; j++)
			result[j][i] = 2 * histogram[i][j] + histogram[i ? i - 1 : i][j] +
				       histogram[std::min(i + 1, kBins - 1)][j];
	}
	return result;
}

/* Roots, so that a colour's presence counts for more than its area. */
float *addHistogram(const Histogram &histogram, float *feature)
{
	const Histogram smooth = smoothed(smoothed(histogram));
	float total = 0.0f;
	for (const auto &row : smooth)
		total = std::accumulate(row.begin(), row.end(), total);

	for (const auto &row : smooth)
		feature =
			std::ranges::transform(row, feature, [=](float count) { return std::sqrt(count / total); }).out;
	return feature;
}

/* From 10 to 30000 lux, and then for an unknown brightness. */
float *addLight(double mired, std::optional<double> lux, float *feature)
{
	constexpr size_t kKnown = WhiteScore::kBrightnesses - 1;
	const double warmth =
		(mired - kCoolestLight) / (kWarmestLight - kCoolestLight) * (WhiteScore::kTemperatures - 1);
	const double brightness =
		std::log(std::clamp(lux.value_or(0.0), 10.0, 3e4) / 10) / std::log(3e3) * (kKnown - 1);

	for (size_t i = 0; i <= kKnown; i++) {
		const double share = i == kKnown ? !lux : lux ? bump((brightness - i) / 0.7) : 0.0;
		for (size_t j = 0; j < WhiteScore::kTemperatures; j++)
			*feature++ = share * bump((warmth - j) / 0.8);
	}
	return feature;
}

double ramp(double value, double none, double all)
{
	return std::clamp((value - none) / (all - none), 0.0, 1.0);
}

double countStrong(const std::vector<Swatch> &swatches, const Chroma &white, const ColourMatrix &matrix)
{
	double count = 0.0;
	for (const Swatch &swatch : swatches)
		count += ramp(paleness(swatch.chroma, white, matrix), 0.35, 0.25);
	return count;
}

double shareNear(const std::vector<Swatch> &zones, const Chroma &colour, double width)
{
	double sum = 0.0;
	for (const Swatch &zone : zones)
		sum += closeness(zone.chroma, colour, width);
	return sum / zones.size();
}

} /* namespace */

WhiteScore::WhiteScore(const Swatches &swatches, const WhiteCurve &curve, const ColourMatrix &matrix,
		       const Chroma &greyest, std::optional<double> lux)
	: curve_(curve), greyest_(greyest), pureness_(shareNear(swatches.zones, greyest, kPure)),
	  candidates_(kCandidates)
{
	/* What misleads the search is muted and mottled. Strong colours cannot pass for grey, and a card has no others.
	 */
	const double strongColours = countStrong(swatches.colours, greyest, matrix);
	const double nearGrey = shareNear(swatches.zones, greyest, kGrey);
	certainty_ = std::max({ ramp(countStrong(swatches.zones, greyest, matrix) / swatches.zones.size(), 0.35, 0.48),
				ramp(strongColours, 10, 15), ramp(strongColours * nearGrey, 1.5, 2.5),
				ramp(swatches.colours.size(), 6, 4) * ramp(nearGrey, 0.55, 0.7) });

	const double pale = shareNear(swatches.zones, greyest, 4 * kGrey);
	/* High if there is little between grey and plain colours. */
	const double apart = nearGrey / (pale + 0.001);
	const double colourful = ramp(strongColours, 0, 8);
	const Chroma foot = curve.nearest(greyest).chroma;
	const double offCurve = 1 - closeness(foot, greyest, kGrey);
	const double coolest = std::clamp(curve.coolest(), kCoolestLight, kWarmestLight);
	const double warmest = std::clamp(curve.warmest(), kCoolestLight, kWarmestLight);

	for (size_t i = 0; i < candidates_.size(); i++) {
		auto &[mired, features] = candidates_[i];
		mired = std::lerp(coolest, warmest, i / (kCandidates - 1.0));

		const Chroma white = curve.at(mired);
		float *feature = features.data();
		for (const Histogram &histogram : histogramsOf(swatches.zones, white))
			feature = addHistogram(histogram, feature);
		feature = addLight(mired, lux, feature);

		for (double width : { 0.04, 0.12, 0.36 }) {
			for (double factor : { 1.0, std::sqrt(pureness_), pureness_, offCurve, nearGrey, apart * apart,
					       colourful, nearGrey * colourful, nearGrey * apart * ramp(pale, 1, 0.9) })
				*feature++ = factor * closeness(white, foot, width);
		}

		for (const Swatch &colour : swatches.colours) {
			feature[0] += colour.weight * impossibility(colour.chroma, white, matrix);
			feature[1] += colour.weight * closeness(colour.chroma, white, kGrey);
			feature[2] += colour.weight * closeness(colour.chroma, white, 3 * kGrey);
		}
	}
}

/* The mean by likelihood, which is the least wrong, and does not jump. */
Chroma WhiteScore::white(const Features &weights) const
{
	std::array<double, kCandidates> scores;
	std::ranges::transform(candidates_, scores.begin(), [&](const Candidate &candidate) {
		return std::inner_product(weights.begin(), weights.end(), candidate.features.begin(), 0.0f);
	});

	const double best = std::ranges::max(scores);
	double sum = 0.0, total = 0.0;
	for (size_t i = 0; i < kCandidates; i++) {
		const double likelihood = std::exp(scores[i] - best);
		sum += likelihood * candidates_[i].mired;
		total += likelihood;
	}

	/* How far white is beside the curve, only the search can tell. */
	const Chroma onCurve = curve_.at(sum / total);
	const Chroma foot = curve_.nearest(greyest_).chroma;
	const double tint = closeness(onCurve, foot, 2 * kAgreeing);
	const Chroma tinted = { onCurve.red + tint * (greyest_.red - foot.red),
				onCurve.blue + tint * (greyest_.blue - foot.blue) };

	const double trust = std::min(4 * pureness_, 1.0) * closeness(onCurve, foot, kAgreeing);
	return tinted.towards(greyest_, std::clamp(1.5 * trust, certainty_, 1.0));
}

} /* namespace libcamera::padwalk */
