/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How a sensor answers to its exposure and gain
 */

#include "response.h"

#include <algorithm>

#include <linux/v4l2-controls.h>

#include "delay_timer.h"
#include "gain_curve.h"
#include "samples.h"

namespace libcamera::padwalk {

namespace {

/* The slope of NoiseTuning. It is the median of many small blocks, as some may have moved. */
std::optional<double> noiseSlope(const Samples &first, const Samples &second, double black, double constant)
{
	constexpr unsigned int kBlock = 16;
	std::vector<double> slopes;

	for (unsigned int top = 0; top + kBlock <= first.size.height; top += 2 * kBlock) {
		for (unsigned int left = 0; left + kBlock <= first.size.width; left += 2 * kBlock) {
			double count = 0.0, level = 0.0, change = 0.0, squares = 0.0;

			for (unsigned int i = 0; i < kBlock * kBlock; i++) {
				const unsigned int x = left + i % kBlock, y = top + i / kBlock;
				if (first.colours.colourAt(x, y) != 1)
					continue;

				const double step = first.at(x, y) - second.at(x, y);
				count++;
				level += first.at(x, y);
				change += step;
				squares += step * step;
			}

			const double light = level / count - black * Samples::kFullScale;
			const double deviation = std::sqrt((squares - change * change / count) / (count - 1) / 2);
			if (light > 0.02 * Samples::kFullScale && light < 0.5 * Samples::kFullScale)
				slopes.push_back((deviation - constant) / std::sqrt(light));
		}
	}

	if (slopes.empty())
		return std::nullopt;

	std::ranges::sort(slopes);
	return std::clamp(slopes[slopes.size() / 2], 0.0, 100.0);
}

/* In the mode that video has, as binning changes it. */
Status measureNoise(Bench &bench, Outcome &outcome)
{
	Result<Photographer> photographer = Photographer::open(bench, Bench::Mode::Widest);
	Result<Bench::Setting> setting =
		photographer ? photographer->expose(photographer->usualSetting(), photographer->meter(0.5), 0.3, 1.0)
			     : photographer.error();
	const Result<std::vector<RawFile>> frames = setting ? photographer->take(*setting, 2) : setting.error();
	const Result<Rgb> black = frames ? photographer->blackAt(*setting) : frames.error();
	if (!black)
		return black.error();

	outcome.frame = frames->front();
	std::ranges::copy(*black, outcome.frame.facts.blackLevels.begin());

	NoiseTuning &noise = outcome.tuning.noise;
	if (const auto slope = noiseSlope(Samples((*frames)[0]), Samples((*frames)[1]), (*black)[1], noise.constant)) {
		noise.slope = *slope;
		outcome.findings.push_back(
			concat("Noise at a fifth of the full scale: ",
			       decimal((noise.constant + noise.slope * std::sqrt(Samples::kFullScale / 5)) / 64, 1),
			       " codes of ten bits"));
	}
	return {};
}

/* Within the usual frame, as a change of the blanking has a delay of its own. */
Result<std::array<unsigned int, 2>> measureDelays(const SteadyScene &scene, const std::map<int32_t, double> &gains)
{
	const Photographer &photographer = scene.photographer();
	const Bench::Sensor &sensor = photographer.sensor();
	const std::optional<ControlRange> vblank = ControlRange::of(sensor.description, V4L2_CID_VBLANK);
	const int32_t longest = *photographer.helper().maxExposureLines(vblank ? vblank->value : 0);

	const int32_t lowest = photographer.codeFor(1.0);
	const auto raised = std::ranges::find_if(
		gains, [&](const auto &point) { return point.second >= std::min(2.0, gains.rbegin()->second); });
	const auto [code, gain] = raised == gains.end() ? std::pair<const int32_t, double>(lowest, 1.0) : *raised;
	const int32_t lines = std::min(scene.linesAt(gain), longest);

	photographer.bench().showProgress("Measuring the delay of the exposure");
	const Result<unsigned int> ofTime =
		measureDelay(scene, { photographer.linesFor(photographer.timeOf(lines) / 3), code }, { lines, code },
			     sensor.delays.exposure);

	photographer.bench().showProgress("Measuring the delay of the gain");
	const Result<unsigned int> ofGain =
		ofTime && code != lowest ? measureDelay(scene, { lines, lowest }, { lines, code }, sensor.delays.gain)
					 : ofTime;
	if (!ofGain)
		return ofGain.error();
	return std::array{ *ofTime, *ofGain };
}

/* How much too bright a picture is where exposure goes by the \a helper. */
std::vector<double> gainErrors(const SensorHelper &helper, const std::map<int32_t, double> &gains)
{
	std::vector<double> errors;
	for (const auto &[code, gain] : gains)
		errors.push_back(gain / *helper.gain(code));
	return errors;
}

Status measureGains(const SteadyScene &scene, const Tuning &before, Outcome &outcome)
{
	Result<GainCurve> curve = measureGainCurve(scene);
	if (!curve)
		return curve.error();

	outcome.tuning.response.gains = curve->gains;
	std::ranges::copy(curve->findings, std::back_inserter(outcome.findings));

	const SensorDescription &sensor = scene.photographer().sensor().description;
	outcome.bands = { gainErrors(SensorHelper(sensor, before.response.gains), curve->gains),
			  gainErrors(SensorHelper(sensor, curve->gains), curve->checks) };
	for (size_t i = 0; i < outcome.errors.size(); i++) {
		for (const double error : outcome.bands[i])
			outcome.errors[i] = std::max(outcome.errors[i], 100 * std::abs(1 / error - 1));
	}
	return {};
}

} /* namespace */

Result<Outcome> calibrateResponse(const Tuning &before, Bench &bench)
{
	Result<Photographer> photographer = Photographer::open(bench, Bench::Mode::Smallest);
	const Result<SteadyScene> scene = photographer ? SteadyScene::find(*photographer) : photographer.error();
	if (!scene)
		return scene.error();

	Outcome outcome = { .tuning = before, .errorName = "Largest error of the gain, in percent" };
	ResponseTuning &response = outcome.tuning.response;
	response.gains.clear();

	const bool hasGain = photographer->codeFor(0) != photographer->codeFor(HUGE_VAL);
	const Status status = hasGain ? measureGains(*scene, before, outcome) : Status();
	const auto delays = status.ok() ? measureDelays(*scene, response.gains) : status.error();
	if (!delays)
		return delays.error();

	const SensorDelays earlier = before.response.appliedTo(photographer->sensor().delays);
	response.delays = *delays;
	outcome.findings.push_back(concat("Delays in frames: ", (*delays)[0], " for the exposure and ", (*delays)[1],
					  " for the gain; they were taken to be ", earlier.exposure, " and ",
					  earlier.gain));

	if (const Status noise = measureNoise(bench, outcome); !noise.ok())
		return noise.error();

	outcome.tuning.measured.insert("response");
	return outcome;
}

} /* namespace libcamera::padwalk */
