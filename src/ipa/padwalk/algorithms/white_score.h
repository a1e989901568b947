/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A learned score of how likely each white is
 */

#pragma once

#include "swatches.h"

namespace libcamera::padwalk {

/*
 * Brick, wood and foliage are as plain as grey, and a search for grey takes them for it. This weighs whites
 * along a calibrated curve by the colours that the scene would then have, and by how bright the scene is.
 * The score is linear in its features.
 */
class WhiteScore
{
public:
	static constexpr size_t kCandidates = 28;

	/* Two histograms of colour; the light's temperature by its brightness; and what the search has found. */
	static constexpr size_t kBins = 11;
	static constexpr size_t kTemperatures = 6;
	static constexpr size_t kBrightnesses = 6;
	static constexpr size_t kFeatures = 2 * kBins * kBins + kTemperatures * kBrightnesses + 30;

	using Features = std::array<float, kFeatures>;

	struct Candidate {
		double mired;
		Features features;
	};

	/* \a greyest is what findWhite() has made of the \a swatches. */
	WhiteScore(const Swatches &swatches, const WhiteCurve &curve, const ColourMatrix &matrix, const Chroma &greyest,
		   std::optional<double> lux);

	const std::vector<Candidate> &candidates() const { return candidates_; }
	const WhiteCurve &curve() const { return curve_; }
	/* From 0 to 1: the scene is of a kind in which the search does better than the score, and counts instead. */
	double certainty() const { return certainty_; }
	Chroma white(const Features &weights) const;

private:
	WhiteCurve curve_;
	Chroma greyest_;
	/* From 0 to 1: how much of the scene has just that colour. */
	double pureness_;
	double certainty_;
	std::vector<Candidate> candidates_;
};

extern const WhiteScore::Features kWhiteWeights;

} /* namespace libcamera::padwalk */
