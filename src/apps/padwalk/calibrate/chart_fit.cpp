/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A colour matrix and a white, from frames of a chart
 */

#include "chart_fit.h"

#include <algorithm>

#include "algorithms/ccm.h"

#include "least_squares.h"
#include "lights.h"

namespace libcamera::padwalk {

namespace {

/* Of a patch's samples. So many such patches are left out, and more are refused. */
constexpr double kClippedPatch = 0.02;
constexpr size_t kMostClippedPatches = 1;
/* Of the lightest grey, as a share of the full scale. */
constexpr double kDimmestChart = 0.02;
/* Between the patches with the most and the least light. */
constexpr double kUnevenChart = 2.5;
/* The mean CIEDE2000 that is left. */
constexpr double kWorstChartFit = 8.0;

/* A patch, with shading undone and white balanced. */
struct PatchSample {
	Rgb colour;
	Rgb wanted;
	/* The light that it gets is the exponential of these times their factors. */
	Numbers lighting;
};

/* A desk lamp lights no chart evenly, so that is fitted too: a level, two slopes and a falloff. */
constexpr size_t kLightingTerms = 4;

struct ChartModel {
	Rgb colourOf(const PatchSample &patch) const
	{
		const double gain = std::exp(dot(lighting, patch.lighting));
		Rgb colour = {};
		for (size_t i = 0; i < matrix.size(); i++)
			colour[i / 3] += gain * matrix[i] * patch.colour[i % 3];
		return colour;
	}

	double errorOf(const PatchSample &patch) const
	{
		const auto [first, second, third] = colourDifference(patch.wanted, colourOf(patch));
		return std::hypot(first, second, third);
	}

	std::array<double, 9> matrix;
	Numbers lighting = Numbers(kLightingTerms);
};

/* The parameters are the lighting, and then perhaps what is off the matrix's diagonal. Its rows add up to one. */
ChartModel modelOf(ChartModel model, const Numbers &parameters)
{
	std::copy_n(parameters.begin(), kLightingTerms, model.lighting.begin());

	for (size_t row = 0, next = kLightingTerms; next < parameters.size(); row++, next += 2) {
		double *entries = &model.matrix[3 * row];
		entries[(row + 1) % 3] = parameters[next];
		entries[(row + 2) % 3] = parameters[next + 1];
		entries[row] = 1 - parameters[next] - parameters[next + 1];
	}
	return model;
}

ChartModel fitChart(const std::vector<PatchSample> &patches, const ChartModel &start, bool fitsMatrix)
{
	Numbers first = start.lighting;
	for (size_t row = 0; fitsMatrix && row < 3; row++)
		first.insert(first.end(),
			     { start.matrix[3 * row + (row + 1) % 3], start.matrix[3 * row + (row + 2) % 3] });

	const auto residuals = [&](const Numbers &parameters) {
		const ChartModel model = modelOf(start, parameters);
		Numbers misses;
		for (const PatchSample &patch : patches)
			std::ranges::copy(colourDifference(patch.wanted, model.colourOf(patch)),
					  std::back_inserter(misses));

		/* What the chart does not tell stays near even light and a matrix that adds no noise. */
		misses.insert(misses.end(), parameters.begin() + 1, parameters.end());
		return misses;
	};
	return modelOf(start, fitNonlinear(residuals, first));
}

/* Each patch is judged by a fit to the others. */
double errorOnLeftOut(const std::vector<PatchSample> &patches, const ChartModel &start)
{
	double sum = 0.0;
	for (size_t i = 0; i < patches.size(); i++) {
		std::vector<PatchSample> others = patches;
		others.erase(others.begin() + i);
		sum += fitChart(others, start, true).errorOf(patches[i]);
	}
	return sum / patches.size();
}

SeenChart withoutShading(SeenChart chart, const RawFile &frame, const LensShadingTuning &shading, unsigned int kelvin)
{
	for (SeenPatch &patch : chart) {
		const Rgb gains = shadingAt(
			shading, kelvin, frame.view().inActiveArea(frame.activeArea, patch.centre[0], patch.centre[1]));
		std::ranges::transform(patch.level, gains, patch.level.begin(), std::multiplies());
	}
	return chart;
}

/* The level that a perfect white would have. The white patch is a little yellow, and the black one mostly glare. */
Rgb whiteLevelOf(const SeenChart &chart)
{
	Rgb sum = {};
	double reflectance = 0.0;

	for (unsigned int i = kWhitePatch + 1; i < kChartPatches - 1; i++) {
		if (chart[i].clipped > kClippedPatch)
			continue;
		std::ranges::transform(sum, chart[i].level, sum.begin(), std::plus());
		reflectance += luminanceOf(chartColours()[i]);
	}
	return { sum[0] / reflectance, sum[1] / reflectance, sum[2] / reflectance };
}

White chartWhite(const SeenChart &chart)
{
	const Rgb level = whiteLevelOf(chart);
	return { level[0] / level[1], level[2] / level[1] };
}

std::vector<PatchSample> samplesOf(const SeenChart &chart)
{
	const Rgb white = whiteLevelOf(chart);
	std::vector<PatchSample> patches;

	for (unsigned int i = 0; i < kChartPatches; i++) {
		const unsigned int column = i % kChartColumns, row = i / kChartColumns;
		const double x = (column - 2.5) / 2.5, y = (row - 1.5) / 2.5;
		const Rgb &level = chart[i].level;

		if (chart[i].clipped <= kClippedPatch)
			patches.push_back({ { level[0] / white[0], level[1] / white[1], level[2] / white[2] },
					    chartColours()[i],
					    { 1, x, y, x * x + y * y } });
	}
	return patches;
}

Status checkChartExposure(const SeenChart &chart)
{
	const size_t clipped =
		std::ranges::count_if(chart, [](const SeenPatch &patch) { return patch.clipped > kClippedPatch; });
	if (clipped > kMostClippedPatches)
		return refusal("the chart is clipped in ", clipped,
			       " patches. Use less light or a shorter exposure, and turn it away from any glare");

	const Rgb white = whiteLevelOf(chart);
	if (white[1] < kDimmestChart || std::ranges::min(white) < white[1] / 10 ||
	    std::ranges::max(white) > white[1] * 4)
		return refusal("the chart is too dark in some colour. Use more light, from an ordinary lamp");
	return {};
}

Status checkChartFit(const std::vector<PatchSample> &patches, const ChartModel &model, double error)
{
	const auto lightOf = [&](const PatchSample &patch) { return dot(model.lighting, patch.lighting); };
	const auto [least, most] = std::ranges::minmax_element(patches, {}, lightOf);
	if (const double ratio = std::exp(lightOf(*most) - lightOf(*least)); ratio > kUnevenChart)
		return refusal("the chart's light is not even: one end has ", decimal(ratio, 1),
			       " times that of the other. Move the lamp further away, and calibrate the shading first");

	if (!(error <= kWorstChartFit) ||
	    std::ranges::any_of(model.matrix, [](double entry) { return std::abs(entry) > 8; }))
		return refusal(
			"no matrix gives the chart its colours; the best leaves a CIEDE2000 of ", decimal(error, 1),
			". Keep glare, shadows and fingers off it, use one kind of light, and calibrate black first");
	return {};
}

/* Whites that are warmer must have more red than blue, or the curve would turn back. */
Status checkOrder(const ByTemperature<White> &whites, unsigned int kelvin, const White &white)
{
	for (const auto &[other, its] : whites) {
		if ((other < kelvin) != (its[0] / its[1] > white[0] / white[1]))
			return refusal("this light is ", other < kelvin ? "redder" : "bluer", " than the one of ",
				       other, " K that was measured before, so it cannot have ", kelvin,
				       " K. Give another temperature, or none");
	}
	return {};
}

/* Another module's matrices and curve go. So do the ends of the curve, which were not measured. */
Status addLight(Tuning &tuning, unsigned int kelvin, const White &white, const ChartModel &model)
{
	ByTemperature<ColourMatrix> &matrices = tuning.ccm.matrices;
	ByTemperature<White> &whites = tuning.awb.whites;

	if (tuning.measured.insert("colour").second)
		matrices.clear();
	dropLight(matrices, kelvin);
	std::erase_if(whites, [&](const auto &entry) { return !matrices.contains(entry.first); });
	if (Status status = checkOrder(whites, kelvin, white); !status.ok())
		return status;

	std::ranges::copy(model.matrix, matrices[kelvin].begin());
	whites[kelvin] = white;
	whites = extendedCurve(whites);
	placeOnCurve(tuning.lensShading, tuning.awb);
	return {};
}

} /* namespace */

Error noChart()
{
	return refusal("no chart is in the picture. Hold all 24 patches near its middle, facing the camera, at least a "
		       "tenth of its width wide, in focus and not clipped");
}

Result<Outcome> calibrateColour(const Tuning &before, const std::vector<RawFile> &frames, const Rgb &black,
				std::optional<unsigned int> kelvin)
{
	const RawFile &frame = frames[0];
	if (frame.isMono())
		return failure(-EDOM, "a mono sensor has no colour to calibrate");

	const std::optional<SeenChart> seen = findChart(Samples::meanOf(frames), black);
	if (!seen)
		return noChart();
	if (const Status status = checkChartExposure(*seen); !status.ok())
		return status.error();

	/* The tables go by the curve that there is so far. */
	const auto corrected = [&](const SeenChart &chart) {
		return withoutShading(*seen, frame, before.lensShading, kelvinOf(before.awb, chartWhite(chart)));
	};
	const SeenChart chart = corrected(corrected(*seen));
	const std::vector<PatchSample> patches = samplesOf(chart);
	const White white = chartWhite(chart);
	const unsigned int estimate = kelvinOf(before.awb, white);

	ChartModel earlier = {};
	std::ranges::copy(colourMatrices(before.ccm).getInterpolated(estimate), earlier.matrix.begin());
	earlier = fitChart(patches, earlier, false);
	const ChartModel model = fitChart(patches, { { 1, 0, 0, 0, 1, 0, 0, 0, 1 } }, true);

	Outcome outcome = { .tuning = before,
			    .errorName = "Mean CIEDE2000, of patches left out of the fit",
			    .frame = frame };
	for (const PatchSample &patch : patches)
		outcome.errors[0] += earlier.errorOf(patch) / patches.size();
	outcome.misfit = outcome.errors[1] = errorOnLeftOut(patches, model);

	Status status = checkChartFit(patches, model, outcome.errors[1]);
	if (status.ok())
		status = addLight(outcome.tuning, kelvin.value_or(estimate), white, model);
	if (!status.ok())
		return status.error();

	outcome.findings = {
		concat("White has ", decimal(white[0], 3), " of red and ", decimal(white[1], 3),
		       " of blue for each of green"),
		concat("The light is ", kelvin ? "at " : "near ", kelvin.value_or(estimate),
		       " K; there are matrices for ", lightCount(outcome.tuning.ccm.matrices.size())),
	};
	if (patches.size() < kChartPatches)
		outcome.findings.emplace_back("One patch is clipped, and was left out");

	std::ranges::copy(black, outcome.frame.facts.blackLevels.begin());
	return outcome;
}

} /* namespace libcamera::padwalk */
