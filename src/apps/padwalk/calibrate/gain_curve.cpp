/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Measures a sensor's gain law
 */

#include "gain_curve.h"

#include <algorithm>
#include <numeric>

#include "padwalk/sensor/gain_law.h"

#include "least_squares.h"
#include "outcome.h"

namespace libcamera::padwalk {

namespace {

using GainPoints = std::map<int32_t, double>;

/* Between those, a code is added wherever a straight line in stops misses by more than this share. */
constexpr unsigned int kFirstCodes = 7;
constexpr double kLineMiss = 0.015;
constexpr size_t kMostCodes = 64;
constexpr size_t kCheckedCodes = 4;

/* How closely a law must fit to be named, and the light must be at the end what it was at the start. */
constexpr double kLawMiss = 0.015;
constexpr double kLightDrift = 0.02;
/* Without a law, a table must reach this far to be of use. */
constexpr double kLeastMeasuredGain = 8.0;

double gainBetween(const GainPoints &points, int32_t low, int32_t high, int32_t code)
{
	return points.at(low) * std::pow(points.at(high) / points.at(low), 1.0 * (code - low) / (high - low));
}

/* One that the control takes. Unset if there is none. */
std::optional<int32_t> codeBetween(const SteadyScene &scene, int32_t low, int32_t high)
{
	const Photographer &photographer = scene.photographer();
	const int32_t code = photographer.codeFor(*photographer.helper().gain(std::midpoint(low, high)));
	return code > low && code < high ? std::optional(code) : std::nullopt;
}

/* Evenly spread by what is presumed of the law. It ends where the scene is too bright. */
Result<GainPoints> measureFirstCodes(const SteadyScene &scene)
{
	const Photographer &photographer = scene.photographer();
	const auto [least, most] = photographer.helper().activeMode().gain.value;
	GainPoints points = { { photographer.codeFor(least), 1.0 } };

	for (unsigned int i = 1; i < kFirstCodes; i++) {
		const int32_t code = photographer.codeFor(least * std::pow(most / least, i / (kFirstCodes - 1.0)));
		if (points.contains(code))
			continue;

		photographer.bench().showProgress(concat("Measuring the gain of code ", code));
		const Result<std::optional<double>> gain = scene.gainOf(code, 1.5 * points.rbegin()->second);
		if (!gain)
			return gain.error();
		if (!*gain)
			break;
		points[code] = **gain;
	}
	return points;
}

Status refineCodes(const SteadyScene &scene, GainPoints &points)
{
	/* By how far the last guess there was off, the worst first. */
	std::multimap<double, std::array<int32_t, 2>, std::greater<>> gaps;
	for (auto high = std::next(points.begin()); high != points.end(); high++)
		gaps.insert({ HUGE_VAL, { std::prev(high)->first, high->first } });

	while (!gaps.empty() && points.size() < kMostCodes) {
		const auto [low, high] = gaps.extract(gaps.begin()).mapped();
		const std::optional<int32_t> code = codeBetween(scene, low, high);
		if (!code)
			continue;

		scene.photographer().bench().showProgress(
			concat("Measuring the gain of code ", *code, ", after ", points.size(), " others"));
		const double guess = gainBetween(points, low, high, *code);
		const Result<std::optional<double>> gain = scene.gainOf(*code, guess);
		if (!gain || !*gain)
			return gain ? unsteadyScene() : gain.error();

		points[*code] = **gain;
		if (const double miss = std::abs(**gain / guess - 1); miss > kLineMiss)
			gaps.insert({ { miss, { low, *code } }, { miss, { *code, high } } });
	}
	return {};
}

/* Codes that add nothing are left out, and the table ends where the gain falls. */
GainPoints risingPart(const GainPoints &points, std::vector<std::string> &findings)
{
	GainPoints rising = { *points.begin() };

	for (const auto &[code, gain] : points) {
		const double last = rising.rbegin()->second;
		if (gain < 0.95 * last) {
			findings.push_back(concat("The gain falls at code ", code, ", so codes above ",
						  rising.rbegin()->first, " will not be used"));
			break;
		}
		if (gain > 1.003 * last)
			rising[code] = gain;
	}
	return rising;
}

/* Each usual law makes some function of the gain a straight line. */
std::optional<GainLaw> lawOf(const GainPoints &points)
{
	const auto lineThrough = [&](double (*function)(double), double (*slope)(double)) {
		std::vector<Numbers> rows;
		Numbers values;
		for (const auto &[code, gain] : points) {
			const double weight = 1 / (slope(gain) * gain);
			rows.push_back({ weight * code, weight });
			values.push_back(weight * function(gain));
		}
		return fitLinear(rows, values);
	};

	const Numbers plain = lineThrough([](double gain) { return gain; }, [](double) { return 1.0; });
	const Numbers inverse =
		lineThrough([](double gain) { return 1 / gain; }, [](double gain) { return 1 / (gain * gain); });
	const Numbers decibels =
		lineThrough([](double gain) { return 20 * std::log10(gain); }, [](double gain) { return 1 / gain; });

	const GainLaw laws[] = {
		{ GainLaw::Kind::Linear, 1 / plain[0], plain[1] / plain[0] },
		{ GainLaw::Kind::Reciprocal, -1 / inverse[0], (inverse[1] - 1) / inverse[0] },
		{ GainLaw::Kind::Decibels, decibels[0], decibels[1] / decibels[0] },
	};

	const auto missOf = [&](const GainLaw &law) {
		double miss = 0.0;
		for (const auto &[code, gain] : points)
			miss = std::max(miss, std::abs(law.gain(code) / gain - 1));
		return miss;
	};

	const GainLaw &best = *std::ranges::min_element(laws, {}, missOf);
	return points.size() > 3 && missOf(best) <= kLawMiss ? std::optional(best) : std::nullopt;
}

std::string lawText(const GainLaw &law)
{
	const std::string offset = decimal(std::abs(law.offset), 1);
	const std::string code = offset == "0.0" ? "code" : concat("(code ", law.offset < 0 ? "- " : "+ ", offset, ')');

	if (law.kind == GainLaw::Kind::Linear)
		return concat(code, " / ", decimal(law.scale, 1));
	if (law.kind == GainLaw::Kind::Reciprocal)
		return concat(decimal(law.scale, 1), " / (", decimal(law.scale - law.offset, 1), " - code)");
	return concat(code, " * ", decimal(law.scale, 4), " dB");
}

/* The scene was too bright for the codes beyond the last. */
Status continueCurve(const Photographer &photographer, const std::optional<GainLaw> &law, GainCurve &curve)
{
	const int32_t highest = photographer.codeFor(HUGE_VAL);
	const auto [last, reached] = *curve.gains.rbegin();
	if (reached < (law ? 3.0 : kLeastMeasuredGain))
		return refusal("the scene is too bright for a gain above ", decimal(reached, 1),
			       ". Point the camera at something dimmer");

	for (double gain = 1.2 * reached; law && gain < 5000 && curve.gains.rbegin()->first < highest; gain *= 1.2) {
		const int32_t code = std::min<double>(std::round(law->code(gain)), highest);
		if (const double its = law->gain(code);
		    code > curve.gains.rbegin()->first && its > curve.gains.rbegin()->second && its < 10000)
			curve.gains[code] = its;
	}

	curve.findings.push_back(concat("The scene is too bright for codes above ", last,
					law ? ", which are taken to follow the law" : ", which will not be used"));
	return {};
}

/* Between codes of the table, and at last the lowest, which tells whether the light has changed. */
Status checkCurve(const SteadyScene &scene, const GainPoints &measured, GainCurve &curve)
{
	scene.photographer().bench().showProgress("Checking the gains");

	for (size_t i = kCheckedCodes + 1; i-- > 0;) {
		const auto low = std::next(measured.begin(), i * (measured.size() - 2) / kCheckedCodes);
		const int32_t code =
			i ? codeBetween(scene, low->first, std::next(low)->first).value_or(low->first) : low->first;

		const Result<std::optional<double>> gain = scene.gainOf(code, low->second);
		if (!gain)
			return gain.error();
		if (!*gain || (!i && std::abs(**gain - 1) > kLightDrift))
			return unsteadyScene();
		curve.checks[code] = **gain;
	}
	return {};
}

} /* namespace */

Result<GainCurve> measureGainCurve(const SteadyScene &scene)
{
	Result<GainPoints> points = measureFirstCodes(scene);
	if (const Status status = points ? refineCodes(scene, *points) : points.error(); !status.ok())
		return status.error();

	GainCurve curve;
	const GainPoints measured = curve.gains = risingPart(*points, curve.findings);
	const bool isCutShort =
		curve.findings.empty() && points->rbegin()->first < scene.photographer().codeFor(HUGE_VAL);
	if (measured.rbegin()->second < 1.25 && !isCutShort)
		return refusal("the sensor's gain hardly changes the picture. Check that no test pattern is on, and "
			       "that the driver writes the gain");

	const std::optional<GainLaw> law = measured.size() > 1 ? lawOf(measured) : std::nullopt;
	Status status = isCutShort ? continueCurve(scene.photographer(), law, curve) : Status();
	if (status.ok())
		status = checkCurve(scene, measured, curve);
	if (!status.ok())
		return status.error();

	curve.findings.insert(curve.findings.begin(),
			      concat("Gain: 1 to ", decimal(curve.gains.rbegin()->second, 2), " for the codes ",
				     curve.gains.begin()->first, " to ", curve.gains.rbegin()->first,
				     law ? ", as " + lawText(*law) : ", by none of the usual laws"));
	return curve;
}

} /* namespace libcamera::padwalk */
