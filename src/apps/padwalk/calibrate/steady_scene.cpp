/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The level of a scene that does not change, at any exposure
 */

#include "steady_scene.h"

#include <algorithm>
#include <numeric>

#include "outcome.h"

namespace libcamera::padwalk {

namespace {

/* Shares of the full scale. */
constexpr double kSceneCeiling = 0.75;
constexpr double kFaintestScene = 0.02;

/* Of the ceiling. Noise reaches beyond the level, and more so at a high gain. */
constexpr double kSafeShare = 0.6;
/* How far the frames of one exposure may differ, as a share of the safe level. */
constexpr double kSteadiness = 0.015;
constexpr unsigned int kSteadyFrames = 3;
constexpr unsigned int kSceneTries = 8;

} /* namespace */

Error unsteadyScene()
{
	return refusal("the scene is not steady. Put the camera down, keep out of the picture, and use daylight or a "
		       "lamp that does not flicker");
}

Result<SteadyScene> SteadyScene::find(Photographer &photographer)
{
	Result<Bench::Setting> setting =
		photographer.expose(photographer.usualSetting(), photographer.meter(0.75), kSceneCeiling, 1.0);
	const Result<std::vector<RawFile>> frames = setting ? photographer.take(*setting, 1) : setting.error();
	const Result<IspStatistics> statistics = frames ? photographer.statisticsOf(frames->front()) : frames.error();
	if (!statistics)
		return statistics.error();

	/* A zone may have a hot pixel. */
	SteadyScene scene(photographer);
	double brightest = 0.0;
	const ZoneMeans means = zoneMeans(*statistics);
	for (unsigned int i = 0; i < kZones; i++) {
		scene.zones_[i] = means[i] && statistics->zones[i].clipped.cells <= 1;
		brightest = std::max(brightest, scene.zones_[i] ? std::ranges::max(*means[i]) : 0.0);
	}

	const Error tooBright = refusal("the scene is too bright. Point the camera at something dimmer");
	if (scene.zones_.count() < kZones / 8)
		return tooBright;

	/* In dim light, time alone does not reach the ceiling. */
	scene.ceiling_ = setting->lines * std::max(kSceneCeiling / brightest, 1.0);
	const int32_t lines = scene.linesAt(1.0);
	const Result<std::optional<double>> rate = scene.levelPerLine(lines, setting->gainCode);
	if (!rate || !*rate)
		return rate ? tooBright : rate.error();
	if (**rate * lines < kFaintestScene)
		return refusal("the scene is too dark. Uncover the lens, and use more light");

	scene.unitRate_ = **rate;
	return scene;
}

int32_t SteadyScene::linesAt(double gain) const
{
	return photographer_.linesFor(
		std::min(photographer_.timeOf(1) * kSafeShare * ceiling_ / gain, Photographer::kLongestTime));
}

Result<std::optional<double>> SteadyScene::levelOf(const RawFile &frame) const
{
	const Result<IspStatistics> statistics = photographer_.statisticsOf(frame);
	if (!statistics)
		return statistics.error();

	double sum = 0.0, cells = 0.0, clipped = 0.0;
	for (unsigned int i = 0; i < kZones; i++) {
		if (!zones_[i])
			continue;

		const IspStatistics::Zone &zone = statistics->zones[i];
		sum += 0.0 + zone.unclipped.levels[1] + zone.clipped.levels[1];
		cells += zone.unclipped.cells + zone.clipped.cells;
		clipped += zone.clipped.cells;
	}
	return clipped > 0.02 * cells ? std::nullopt : std::optional(sum / cells / 65536);
}

Result<std::optional<double>> SteadyScene::steadyLevel(Bench::Setting &setting) const
{
	for (unsigned int round = 0; round < 2; round++) {
		const Result<std::vector<RawFile>> frames = photographer_.take(setting, kSteadyFrames);
		if (!frames)
			return frames.error();

		std::vector<double> levels;
		for (const RawFile &frame : *frames) {
			Result<std::optional<double>> level = levelOf(frame);
			if (!level || !*level)
				return level;
			levels.push_back(**level);
		}

		if (std::ranges::max(levels) - std::ranges::min(levels) <= kSteadiness * levels[0] + 0.001)
			return std::optional(std::accumulate(levels.begin(), levels.end(), 0.0) / levels.size());
	}
	return unsteadyScene();
}

Result<std::optional<double>> SteadyScene::levelPerLine(int32_t lines, int32_t code) const
{
	/* Some sensors count their lines in twos or fours, and do not tell. */
	const auto whole = [&](int32_t count) {
		return photographer_.linesFor(photographer_.timeOf(count >= 8 ? count / 4 * 4 : count));
	};
	Bench::Setting full = { whole(lines), code }, brief = { whole(lines / 4), code };
	if (full.lines < 2 * brief.lines)
		return std::optional<double>();

	Result<std::optional<double>> high = steadyLevel(full);
	Result<std::optional<double>> low = high && *high ? steadyLevel(brief) : high;
	if (!low || !*low || full.lines == brief.lines)
		return low ? std::optional<double>() : low;

	return std::optional((**high - **low) / (full.lines - brief.lines));
}

Result<std::optional<double>> SteadyScene::gainOf(int32_t code, double guess) const
{
	for (unsigned int round = 0; round < kSceneTries; round++) {
		const int32_t lines = linesAt(guess);
		Result<std::optional<double>> rate = levelPerLine(lines, code);
		if (!rate)
			return rate;

		const double gain = *rate ? std::max(**rate / unitRate_, 0.01) : 2.5 * guess;
		if (*rate && lines * gain <= ceiling_ && 3 * lines >= linesAt(gain))
			return std::optional(gain);
		if (linesAt(gain) == lines)
			break;
		guess = gain;
	}
	return std::optional<double>();
}

} /* namespace libcamera::padwalk */
