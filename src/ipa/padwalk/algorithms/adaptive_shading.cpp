/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Colour shading, learnt from the scenes
 */

#include "adaptive_shading.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

namespace libcamera::padwalk {

namespace {

constexpr unsigned int kRings = LearntShading::kRings;
/* The squares of their radii. */
constexpr double kRingEdges[kRings + 1] = { 0.0, 0.16, 0.49, 1.0 };

/* Standard deviations of the rise across a ring: of an unknown lens, and between the modules of one model. */
constexpr float kUnknownLens = 0.08f;
constexpr float kOtherModule = 0.04f;
/* Of the rise that a scene has of its own, and of the lens's change from one view to the next. */
constexpr double kSceneRise = 0.07;
constexpr float kLensDrift = 0.003f;
/* No lens needs more, up to any ring. */
constexpr float kLargestRise = 0.3f;

/* The share of the way that the gains go in one frame. */
constexpr float kShadingSpeed = 0.04f;

/* Darker zones take their colour from the error of black. */
constexpr double kDarkestShadingZone = 0.015;
/* A zone shows something else once it has changed by so much, and the view is new once so many have. */
constexpr double kZoneChange = 0.08;
constexpr int kNewView = kZones / 4;

/* Two zones are of one surface if they differ by about so much. The fit narrows it down. */
constexpr double kColourSteps[] = { 0.08, 0.06, 0.04, 0.03, 0.02, 0.02 };
constexpr double kBrightnessStep = 0.4;

/* The rings, and then what no lens does: two slopes and two saddles. */
constexpr size_t kTerms = kRings + 4;
using Terms = std::array<double, kTerms>;

double ringShare(const AdaptiveShading::Place &place, unsigned int ring)
{
	const double square = place[0] * place[0] + place[1] * place[1];
	return std::clamp((square - kRingEdges[ring]) / (kRingEdges[ring + 1] - kRingEdges[ring]), 0.0, 1.0);
}

Terms termsAt(const AdaptiveShading::Place &place)
{
	const auto [x, y] = place;
	return { ringShare(place, 0), ringShare(place, 1), ringShare(place, 2), x, y, x * x - y * y, 2 * x * y };
}

/* From one zone to its neighbour. */
struct ZoneStep {
	Terms terms;
	std::array<double, 2> colour;
	double weight;
};

struct ViewFit {
	/* For red and for blue. */
	std::array<Terms, 2> terms = {};
	Terms variances = {};
};

/* Of a matrix that is positive definite. libcamera has no inverse before 0.5. */
void invert(std::array<Terms, kTerms> &matrix)
{
	for (size_t i = 0; i < kTerms; i++) {
		const double pivot = std::exchange(matrix[i][i], 1.0);
		for (double &value : matrix[i])
			value /= pivot;

		for (size_t row = 0; row < kTerms; row++) {
			const double factor = row == i ? 0.0 : std::exchange(matrix[row][i], 0.0);
			for (size_t column = 0; column < kTerms; column++)
				matrix[row][column] -= factor * matrix[i][column];
		}
	}
}

/* One round of least squares, in which steps that the \a fit is further from than the \a width count little. */
ViewFit refitView(const std::vector<ZoneStep> &steps, const ViewFit &fit, double width)
{
	std::array<Terms, kTerms> normal = {};
	std::array<Terms, 2> sums = {};

	for (const ZoneStep &step : steps) {
		double miss = 0.0;
		for (size_t c = 0; c < sums.size(); c++) {
			const double rest = step.colour[c] - std::inner_product(step.terms.begin(), step.terms.end(),
										fit.terms[c].begin(), 0.0);
			miss += rest * rest / (width * width);
		}

		const double weight = step.weight / ((1 + miss) * (1 + miss) * width * width);
		for (size_t i = 0; i < kTerms; i++) {
			for (size_t j = 0; j < kTerms; j++)
				normal[i][j] += weight * step.terms[i] * step.terms[j];
			for (size_t c = 0; c < sums.size(); c++)
				sums[c][i] += weight * step.terms[i] * step.colour[c];
		}
	}

	/* A term that no step tells of stays zero. */
	for (size_t i = 0; i < kTerms; i++)
		normal[i][i] += 1.0;
	invert(normal);

	ViewFit result;
	for (size_t i = 0; i < kTerms; i++) {
		result.variances[i] = normal[i][i];
		for (size_t c = 0; c < sums.size(); c++)
			result.terms[c][i] =
				std::inner_product(normal[i].begin(), normal[i].end(), sums[c].begin(), 0.0);
	}
	return result;
}

/* The variance that the scene's own gradients may have added to the rise across a ring. */
double sceneVariance(const ViewFit &fit)
{
	double square = 0.0;
	for (const Terms &terms : fit.terms) {
		for (size_t i = kRings; i < kTerms; i++)
			square += terms[i] * terms[i];
	}
	return kSceneRise * kSceneRise + square / 4;
}

} /* namespace */

AdaptiveShading::AdaptiveShading(const std::array<Place, kZones> &zones, float tables, bool hasTables)
	: zones_(zones), firstVariance_(std::pow(hasTables ? kOtherModule : kUnknownLens, 2.0f))
{
	learnt_.variances.fill(firstVariance_);
	learnt_.tables = tables;
}

void AdaptiveShading::resume(const LearntShading &learnt)
{
	const auto isRise = [](const std::array<float, 2> &rise) {
		return std::abs(rise[0]) <= 2 * kLargestRise && std::abs(rise[1]) <= 2 * kLargestRise;
	};
	const auto isVariance = [this](float variance) { return variance > 0.0f && variance <= firstVariance_; };

	if (learnt.tables == learnt_.tables && std::ranges::all_of(learnt.rises, isRise) &&
	    std::ranges::all_of(learnt.variances, isVariance)) {
		learnt_ = learnt;
		applied_ = learnt.rises;
	}
}

bool AdaptiveShading::forgetEarlierStreams()
{
	if (hasSeen_ || applied_ == decltype(applied_)())
		return false;

	applied_ = learnt_.rises = {};
	learnt_.variances.fill(firstVariance_);
	return true;
}

void AdaptiveShading::learn(const Zones &zones, const ZoneGains &gains)
{
	hasSeen_ = true;

	Look look;
	Rgb shift = {};
	unsigned int shared = 0;

	for (unsigned int i = 0; i < kZones; i++) {
		const Rgb &level = zones.unclipped[i].level;
		if (zones.clipped[i].share > zones.unclipped[i].share / 30 ||
		    std::min({ level[0] / gains[i][0], level[1] / gains[i][1], level[2] / gains[i][2] }) <
			    kDarkestShadingZone)
			continue;

		look[i] = { std::log(level[0] / level[1]), std::log(level[2] / level[1]), std::log(level[1]) };
		for (size_t c = 0; seen_[i] && c < shift.size(); c++)
			shift[c] += (*look[i])[c] - (*seen_[i])[c];
		shared += seen_[i].has_value();
	}

	/* Another exposure, or another lamp, makes no other view. */
	std::array<bool, kZones> isNew = {};
	for (unsigned int i = 0; i < kZones; i++) {
		for (size_t c = 0; look[i] && c < shift.size(); c++)
			isNew[i] |=
				!seen_[i] || std::abs((*look[i])[c] - (*seen_[i])[c] - shift[c] / shared) > kZoneChange;
	}
	if (std::ranges::count(isNew, true) < kNewView)
		return;

	std::vector<ZoneStep> steps;
	for (unsigned int from = 0; from < kZones; from++) {
		const bool endsRow = (from + 1) % IspStatistics::kZoneColumns == 0;

		for (const unsigned int to : { endsRow ? kZones : from + 1, from + IspStatistics::kZoneColumns }) {
			if (to >= kZones || !look[from] || !look[to] || !(isNew[from] || isNew[to]))
				continue;

			const Rgb &a = *look[from], &b = *look[to];
			ZoneStep &step =
				steps.emplace_back(ZoneStep{ termsAt(zones_[to]),
							     { b[0] - a[0], b[1] - a[1] },
							     1 / (1 + std::pow((b[2] - a[2]) / kBrightnessStep, 2)) });
			std::ranges::transform(step.terms, termsAt(zones_[from]), step.terms.begin(), std::minus());
		}
	}

	for (unsigned int i = 0; i < kZones; i++) {
		for (size_t c = 0; !look[i] && seen_[i] && shared && c < shift.size(); c++)
			(*seen_[i])[c] += shift[c] / shared;
		if (look[i])
			seen_[i] = look[i];
	}

	ViewFit fit;
	for (unsigned int ring = 0; ring < kRings; ring++) {
		for (size_t c = 0; c < fit.terms.size(); c++)
			fit.terms[c][ring] = learnt_.rises[ring][c];
	}
	for (const double width : kColourSteps)
		fit = refitView(steps, fit, width);

	std::array<float, 2> total = {};
	for (unsigned int ring = 0; ring < kRings; ring++) {
		float &variance = learnt_.variances[ring];
		const auto share = static_cast<float>(variance / (variance + fit.variances[ring] + sceneVariance(fit)));
		variance = std::min((1 - share) * variance + kLensDrift * kLensDrift, firstVariance_);

		for (size_t c = 0; c < total.size(); c++) {
			float &rise = learnt_.rises[ring][c];
			rise = std::clamp(std::lerp(rise, static_cast<float>(fit.terms[c][ring]), share),
					  -kLargestRise - total[c], kLargestRise - total[c]);
			total[c] += rise;
		}
	}
}

bool AdaptiveShading::follow()
{
	constexpr float kUnseen = 0.0005f;
	bool moved = false;

	for (unsigned int ring = 0; ring < kRings; ring++) {
		for (size_t c = 0; c < applied_[ring].size(); c++) {
			const float way = learnt_.rises[ring][c] - applied_[ring][c];
			if (std::abs(way) > kUnseen) {
				applied_[ring][c] += kShadingSpeed * way;
				moved = true;
			}
		}
	}
	return moved;
}

std::array<double, 2> AdaptiveShading::gainsAt(const Place &place) const
{
	std::array<double, 2> rise = {};
	for (unsigned int ring = 0; ring < kRings; ring++) {
		const double share = ringShare(place, ring);
		rise = { rise[0] + share * applied_[ring][0], rise[1] + share * applied_[ring][1] };
	}
	return { std::exp(-rise[0]), std::exp(-rise[1]) };
}

} /* namespace libcamera::padwalk */
