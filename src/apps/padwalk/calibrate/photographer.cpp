/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Takes frames at a chosen exposure, or finds one
 */

#include "photographer.h"

#include <algorithm>

#include "outcome.h"

namespace libcamera::padwalk {

namespace {

/* The true delays are not known yet, and may be longer than presumed by so much. */
constexpr unsigned int kLateFrames = 3;
/* More frames than any queue holds. */
constexpr unsigned int kMostWaitedFrames = 100;

constexpr unsigned int kExposureRounds = 16;
constexpr double kCloseEnough = 0.06;

} /* namespace */

Result<Photographer> Photographer::open(Bench &bench, Bench::Mode mode)
{
	Result<Bench::Sensor> sensor = bench.open(mode);
	if (!sensor)
		return sensor.error();
	return Photographer(bench, std::move(*sensor));
}

int32_t Photographer::linesFor(double microseconds) const
{
	return *helper_.exposureLines(SensorHelper::Microseconds(microseconds));
}

int32_t Photographer::codeFor(double gain) const
{
	return helper_.gainCode(gain).value_or(0);
}

Result<std::vector<RawFile>> Photographer::take(Setting &setting, unsigned int count)
{
	std::vector<RawFile> frames;
	std::optional<unsigned int> since;

	for (unsigned int i = 0; i < kMostWaitedFrames + count; i++) {
		Result<Bench::Shot> shot = bench_.next(setting);
		if (!shot)
			return shot.error();
		if (shot->asked != setting)
			continue;

		since = since.value_or(shot->sequence);
		if (shot->sequence >= *since + kLateFrames)
			frames.push_back(std::move(shot->file));
		if (frames.size() == count) {
			setting = shot->had;
			return frames;
		}
	}
	return failure(-EIO, "the camera does not take the exposure that is asked for");
}

Result<IspStatistics> Photographer::statisticsOf(const RawFile &frame)
{
	if (!isp_) {
		Result<std::unique_ptr<Isp>> isp = Isp::create(frame.format, {}, 1);
		if (!isp)
			return isp.error();
		isp_ = std::move(*isp);
	}

	IspStatistics statistics;
	const Status status = isp_->process(
		{ reinterpret_cast<const uint8_t *>(frame.bytes.data()), frame.bytes.size() }, {}, {}, {}, statistics);
	return status.ok() ? Result<IspStatistics>(statistics) : status.error();
}

Photographer::Meter Photographer::meter(double share)
{
	return [this, share](const RawFile &frame) -> Result<double> {
		const Result<IspStatistics> statistics = statisticsOf(frame);
		if (!statistics)
			return statistics.error();

		std::vector<double> levels;
		for (const std::optional<Rgb> &zone : zoneMeans(*statistics))
			levels.push_back(zone ? std::ranges::max(*zone) : 1.0);

		std::ranges::sort(levels);
		return levels[std::lround(share * (levels.size() - 1))];
	};
}

Result<Bench::Setting> Photographer::expose(Setting setting, const Meter &meter, double target, double mostGain)
{
	const double black = helper_.blackLevel().value_or(4096) / 65536.0;
	/* The gain law may be a guess, so a step that went too far makes the next ones shorter. */
	double boldness = 1.0;
	double lastStops = 0.0;

	for (unsigned int round = 0;; round++) {
		bench_.showProgress("Finding the exposure");
		const Result<std::vector<RawFile>> frames = take(setting, 1);
		const Result<double> level = frames ? meter(frames->front()) : frames.error();
		if (!level)
			return level.error();

		const double stops =
			*level > 0.9 ? -1.5
				     : std::min(std::log2((target - black) / std::max(*level - black, 1e-3)), 3.0);
		boldness *= stops * lastStops < 0.0 && std::abs(stops) > std::abs(lastStops) / 2 ? 0.6 : 1.0;
		lastStops = stops;

		const double wanted = timeOf(setting.lines) * helper_.gain(setting.gainCode).value_or(1.0) *
				      std::exp2(boldness * stops);
		const int32_t code = codeFor(std::min(wanted / timeOf(linesFor(kLongestTime)), mostGain));
		const Setting next = { linesFor(std::min(wanted / helper_.gain(code).value_or(1.0), kLongestTime)),
				       code };

		if (std::abs(*level / target - 1) < kCloseEnough || next == setting || round == kExposureRounds)
			return setting;
		setting = next;
	}
}

Result<Rgb> Photographer::blackAt(Setting setting)
{
	Setting brief = { linesFor(0), setting.gainCode };
	std::array<ZoneMeans, 2> means;

	for (Setting *each : { &setting, &brief }) {
		const Result<std::vector<RawFile>> frames = take(*each, 1);
		const Result<IspStatistics> statistics = frames ? statisticsOf(frames->front()) : frames.error();
		if (!statistics)
			return statistics.error();
		means[each == &brief] = zoneMeans(*statistics);
	}

	Rgb black = {};
	unsigned int count = 0;
	for (unsigned int i = 0; i < kZones && setting.lines >= 2 * brief.lines; i++) {
		if (!means[0][i] || !means[1][i])
			continue;

		count++;
		for (size_t c = 0; c < black.size(); c++)
			black[c] += std::lerp((*means[1][i])[c], (*means[0][i])[c],
					      -1.0 * brief.lines / (setting.lines - brief.lines));
	}

	if (!count)
		return refusal("the light is too bright for the shortest exposure. Use less of it");
	return Rgb{ std::max(black[0] / count, 0.0), std::max(black[1] / count, 0.0), std::max(black[2] / count, 0.0) };
}

} /* namespace libcamera::padwalk */
