/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Black level, noise and hot pixels, from frames without light
 */

#include "dark_frames.h"

#include <algorithm>
#include <numeric>

#include "samples.h"

namespace libcamera::padwalk {

namespace {

/* Shares of the full scale: the most by which black differs between places or colours, and its highest level. */
constexpr double kUnevenBlack = 0.012;
constexpr double kHighestBlack = 0.27;
/* A pixel is hot if it is this far above its neighbours in every frame, and so many times the noise. */
constexpr double kLeastHeat = 0.03;
constexpr double kHotDeviations = 8.0;

/* Some sensors have junk in their outermost rows and columns. */
constexpr unsigned int kJunkBorder = 4;

template<typename Visit>
void forInnerSamples(const Samples &frame, Visit visit)
{
	for (unsigned int y = kJunkBorder; y + kJunkBorder < frame.size.height; y++) {
		for (unsigned int x = kJunkBorder; x + kJunkBorder < frame.size.width; x++)
			visit(x, y);
	}
}

/* The standard deviation of a sample. Steps between neighbours tell it, but for those to a hot pixel. */
double darkNoise(const Samples &frame)
{
	std::vector<uint32_t> counts(UINT16_MAX + 1);
	forInnerSamples(frame, [&](unsigned int x, unsigned int y) {
		counts[std::abs(frame.at(x, y) - frame.at(x + 2, y))]++;
	});

	const double kept = 0.995 * std::accumulate(counts.begin(), counts.end(), 0.0);
	double count = 0.0, squares = 0.0;
	for (size_t step = 0; count < kept; step++) {
		const double taken = std::min<double>(counts[step], kept - count);
		count += taken;
		squares += taken * step * step;
	}

	/* A normal distribution has so much of its variance in what is kept. */
	return std::sqrt(squares / kept / 2 / 0.956);
}

/* The hottest first, in the frame. */
std::vector<Point> hotPixelsIn(const std::vector<RawFile> &frames)
{
	Samples least(frames[0]);
	const double threshold = std::max(kLeastHeat * Samples::kFullScale,
					  kHotDeviations * darkNoise(least) / std::sqrt(frames.size()));
	for (size_t i = 1; i < frames.size(); i++)
		std::ranges::transform(least.values, Samples(frames[i]).values, least.values.begin(), std::ranges::min);

	std::multimap<int, Point, std::greater<>> byHeat;
	forInnerSamples(least, [&](unsigned int x, unsigned int y) {
		const int heat = least.at(x, y) - std::max(least.at(x - 2, y), least.at(x + 2, y));
		if (heat > threshold)
			byHeat.emplace(heat, Point(x, y));
	});

	std::vector<Point> places;
	for (const auto &[heat, place] : byHeat)
		places.push_back(place);
	return places;
}

void takeHotPixels(const std::vector<RawFile> &frames, Outcome &outcome)
{
	const RawFile &frame = frames[0];
	const Size &size = frame.format.size;
	std::vector<Point> places = hotPixelsIn(frames);
	std::string finding = concat("Hot pixels: ", places.size());

	if (!frame.area.isNull() && frame.area.size() != size) {
		outcome.findings.push_back(finding + "; a binned frame does not tell where they are");
		return;
	}

	if (places.size() > HotPixelTuning::kMost) {
		places.resize(HotPixelTuning::kMost);
		finding += concat(", of which the hottest ", places.size(), " are noted");
	}

	for (Point &place : places) {
		place.x = frame.area.x + (!!(frame.flips & Transform::HFlip) ? size.width - 1 - place.x : place.x);
		place.y = frame.area.y + (!!(frame.flips & Transform::VFlip) ? size.height - 1 - place.y : place.y);
	}

	std::ranges::sort(places, {}, [](const Point &place) { return std::pair(place.y, place.x); });
	outcome.tuning.hotPixels.places = std::move(places);
	outcome.findings.push_back(finding);
}

double blackError(const Rgb &used, const Rgb &seen)
{
	return 1024 *
	       std::max({ std::abs(used[0] - seen[0]), std::abs(used[1] - seen[1]), std::abs(used[2] - seen[2]) });
}

} /* namespace */

Error lightLeak(const std::string &evidence)
{
	return refusal("light is getting in: ", evidence,
		       ". Cover the lens with something opaque, as a finger lets red through, and darken the room");
}

Result<Rgb> darkLevel(const RawFile &frame)
{
	Samples samples(frame);
	const Size &size = samples.size;

	/* Hot pixels and the border get the level of a neighbour. */
	const double reach = std::max(kHotDeviations * darkNoise(samples), kLeastHeat * Samples::kFullScale);
	for (unsigned int y = 0; y < size.height; y++) {
		uint16_t *row = &samples.values[size_t{ y } * size.width];
		for (unsigned int x = kJunkBorder; x-- > 0;)
			row[x] = row[x + 2];
		for (unsigned int x = kJunkBorder; x < size.width; x++) {
			if (x + kJunkBorder >= size.width || row[x] > std::max(row[x - 2], row[x + 2]) + reach)
				row[x] = row[x - 2];
		}
	}

	const CellGrid zones = samples.cells({ 8, 6 }, {});
	Rgb mean = {};
	float lowest = 1.0f, highest = 0.0f;
	for (const CellGrid::Cell &zone : zones.cells) {
		lowest = std::min(lowest, std::ranges::min(zone.level));
		highest = std::max(highest, std::ranges::max(zone.level));
		for (size_t c = 0; c < mean.size(); c++)
			mean[c] += zone.level[c] / zones.cells.size();
	}

	if (highest - lowest > kUnevenBlack || highest > kHighestBlack)
		return lightLeak(concat("the frame goes from ", percent(lowest, 1), " to ", percent(highest, 1),
					" of the full scale"));
	return mean;
}

Result<Outcome> calibrateBlack(const Tuning &before, const std::vector<RawFile> &plain,
			       const std::vector<RawFile> &amplified, const Rgb &presumed)
{
	std::vector<Rgb> levels;
	Rgb black = {};
	for (const RawFile &frame : plain) {
		const Result<Rgb> level = darkLevel(frame);
		if (!level)
			return level.error();

		levels.push_back(*level);
		for (size_t c = 0; c < black.size(); c++)
			black[c] += (*level)[c] / plain.size();
	}

	Outcome outcome = { .tuning = before,
			    .errorName = "Error of black, in codes of ten bits",
			    .frame = amplified[0] };
	Tuning &tuning = outcome.tuning;
	Rgb earlier = presumed;

	tuning.blackLevel.levels.emplace();
	for (size_t c = 0; c < black.size(); c++) {
		(*tuning.blackLevel.levels)[c] = std::lround(black[c] * Samples::kFullScale);
		outcome.frame.facts.blackLevels[c] = presumed[c];
		if (before.blackLevel.levels)
			earlier[c] = (*before.blackLevel.levels)[c] / Samples::kFullScale;
	}

	for (const Rgb &level : levels)
		outcome.errors = { std::max(outcome.errors[0], blackError(earlier, level)),
				   std::max(outcome.errors[1], blackError(black, level)) };

	tuning.noise.constant = darkNoise(Samples(plain[0]));
	tuning.measured.insert("black");

	const auto codes = [&](size_t c) { return decimal(1024 * black[c], 1); };
	outcome.findings = {
		concat("Black: ", plain[0].isMono() ? codes(1) : concat(codes(0), ", ", codes(1), " and ", codes(2)),
		       " in codes of ten bits"),
		concat("Noise in the dark: ", decimal(tuning.noise.constant / 64, 2), " of those codes"),
	};
	takeHotPixels(amplified, outcome);
	return outcome;
}

} /* namespace libcamera::padwalk */
