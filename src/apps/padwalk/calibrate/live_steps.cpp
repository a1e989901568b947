/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The frames that each step needs, from a camera
 */

#include "live_steps.h"

#include <algorithm>
#include <utility>

#include "chart_fit.h"
#include "dark_frames.h"
#include "flat_field.h"
#include "photographer.h"

namespace libcamera::padwalk {

namespace {

/* As video has them in a dim room. */
constexpr double kDarkTime = 33000;
constexpr double kDarkGain = 8.0;
/* The most that this time may add to black at that gain, as a share of the full scale. */
constexpr double kDarkCurrent = 0.004;

constexpr unsigned int kAveragedFrames = 4;
/* Of the brightest zone or patch. */
constexpr double kBrightLevel = 0.75;

/* In microseconds, for mains of 50 and of 60 Hz. */
constexpr double kFlickerPeriods[] = { 10000.0, 1e6 / 120 };

using FrameFit = std::function<Result<Outcome>(const std::vector<RawFile> &frames, const Rgb &black)>;

/* Nothing tells which mains the lamp has, so a whole number of periods of each is tried. */
Result<Outcome> withLeastFlicker(Photographer &photographer, const Tuning &before, const Bench::Setting &exposed,
				 const FrameFit &calibrate)
{
	Result<Rgb> black = Rgb();
	if (const auto &levels = before.blackLevel.levels; levels && before.measured.contains("black"))
		std::ranges::transform(*levels, black->begin(),
				       [](double level) { return level / Samples::kFullScale; });
	else
		black = photographer.blackAt(exposed);
	if (!black)
		return black.error();

	std::optional<Result<Outcome>> best;
	std::optional<Bench::Setting> tried;

	for (const double period : kFlickerPeriods) {
		const double time = photographer.timeOf(exposed.lines);
		Bench::Setting setting = { time < period ? exposed.lines
							 : photographer.linesFor(period * std::floor(time / period)),
					   exposed.gainCode };
		if (std::exchange(tried, setting) == setting)
			continue;

		photographer.bench().showProgress("Taking frames");
		const Result<std::vector<RawFile>> frames = photographer.take(setting, kAveragedFrames);
		if (!frames)
			return frames.error();

		photographer.bench().showProgress("Fitting");
		Result<Outcome> outcome = calibrate(*frames, *black);
		if (!best || (outcome && (!*best || outcome->misfit < (*best)->misfit)))
			best = std::move(outcome);
	}
	return std::move(*best);
}

} /* namespace */

Result<Outcome> calibrateBlack(const Tuning &before, Bench &bench)
{
	Result<Photographer> photographer = Photographer::open(bench, Bench::Mode::Largest);
	if (!photographer)
		return photographer.error();

	const int32_t lines = photographer->linesFor(kDarkTime), code = photographer->codeFor(kDarkGain);
	Bench::Setting plain = { lines, photographer->codeFor(1.0) }, brief = { photographer->linesFor(0), code },
		       amplified = { lines, code };

	bench.showProgress("Taking dark frames");
	const Result<std::vector<RawFile>> plainFrames = photographer->take(plain, 2);
	const Result<Rgb> black = plainFrames ? darkLevel(plainFrames->front()) : plainFrames.error();
	const Result<std::vector<RawFile>> briefFrames = black ? photographer->take(brief, 1) : black.error();

	bench.showProgress("Taking dark frames at a high gain");
	const Result<std::vector<RawFile>> frames = briefFrames ? photographer->take(amplified, 3) : briefFrames;
	const Result<Rgb> withoutTime = frames ? darkLevel(briefFrames->front()) : frames.error();
	const Result<Rgb> withTime = withoutTime ? darkLevel(frames->front()) : withoutTime;
	if (!withTime)
		return withTime.error();

	for (size_t c = 0; c < withTime->size(); c++) {
		if (const double rise = (*withTime)[c] - (*withoutTime)[c]; rise > kDarkCurrent)
			return lightLeak(concat("a long exposure adds ", percent(rise, 1), " of the full scale"));
	}

	bench.showProgress("Looking for hot pixels");
	const double presumed = photographer->helper().blackLevel().value_or(4096) / Samples::kFullScale;
	return calibrateBlack(before, *plainFrames, *frames, { presumed, presumed, presumed });
}

Result<Outcome> calibrateShading(const Tuning &before, Bench &bench)
{
	Result<Photographer> photographer = Photographer::open(bench, Bench::Mode::Widest);
	const Result<Bench::Setting> setting =
		photographer
			? photographer->expose(photographer->usualSetting(), photographer->meter(1.0), kBrightLevel)
			: photographer.error();
	if (!setting)
		return setting.error();

	return withLeastFlicker(*photographer, before, *setting,
				[&](const std::vector<RawFile> &frames, const Rgb &black) {
					return calibrateShading(before, frames, black);
				});
}

Result<Outcome> calibrateColour(const Tuning &before, Bench &bench, std::optional<unsigned int> kelvin)
{
	Result<Photographer> photographer = Photographer::open(bench, Bench::Mode::Widest);
	if (!photographer)
		return photographer.error();

	const auto chartMeter = [&](const RawFile &frame) -> Result<double> {
		bench.showProgress("Looking for the chart");
		const Samples samples(frame);
		const Result<double> darkest = photographer->meter(0.0)(frame);
		const double black = std::min(darkest ? *darkest / 2 : 0.0, 1.0 / 16);
		const std::optional<SeenChart> chart = findChart(samples, { black, black, black });
		if (!chart)
			return noChart();

		double level = 0.0;
		for (const SeenPatch &patch : *chart)
			level = std::max(level, std::ranges::max(patch.level) + black);
		return level;
	};

	/* The chart may be darker or brighter than the rest. */
	Result<Bench::Setting> setting = noChart();
	for (const auto &[share, target] : { std::pair(0.9, 0.5), { 0.3, 0.3 }, { 1.0, 0.5 } }) {
		if (setting.code() != -ERANGE)
			break;

		setting = photographer->expose(photographer->usualSetting(), photographer->meter(share), target);
		if (setting)
			setting = photographer->expose(*setting, chartMeter, kBrightLevel);
	}
	if (!setting)
		return setting.error();

	return withLeastFlicker(*photographer, before, *setting,
				[&](const std::vector<RawFile> &frames, const Rgb &black) {
					return calibrateColour(before, frames, black, kelvin);
				});
}

} /* namespace libcamera::padwalk */
