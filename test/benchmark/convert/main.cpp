/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The converter beside GStreamer and libyuv, for every kind of input and every output
 */

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <gst/gst.h>

#include <libcamera/formats.h>

#include "jpeg.h"
#include "route_finder.h"

using namespace libcamera;
using namespace libcamera::padwalk;

namespace {

constexpr Size kInputSize(1920, 1080);
constexpr Size kOutputSizes[] = { kInputSize, { 1280, 720 }, { 640, 360 } };
constexpr unsigned int kRounds = 9;
/* Times within this ratio count as level. */
constexpr double kLevel = 1.15;

/*
 * In levels of 255. Rounding and the phase of a filter stay below these, as
 * does GStreamer's coarse matrix for RGB; skipping pixels or a wrong range does not.
 */
constexpr double kYuvTolerance = 3.0;
constexpr double kRgbTolerance = 5.5;

constexpr std::pair<const char *, Peer> kPeers[] = { { "GStreamer", gstreamerCalls }, { "libyuv", libyuvCalls } };

struct Contender {
	Work work;
	std::string via = {};
	double error = 0;
	/* Other load on the machine can only add to a time, so the least counts. */
	double time = INFINITY;
};

struct Case {
	double speedOver(size_t peer) const { return contenders[peer + 1].time / contenders[0].time; }

	std::string name;
	PixelFormat input;
	Size size;
	/* padwalk, and then the peers. All read and write the same memory. */
	std::vector<Contender> contenders;
};

Work withPadwalk(const Frame &in, const Frame &out)
{
	const auto converter = std::make_shared<FrameConverter>();
	const Status configured = converter->configure(in.format, { out.format });
	require(configured.ok(), configured.error().message);

	return [=] {
		const Status status =
			converter->convert({ in.planes[0], in.planes[1], in.planes[2] }, { &out.planes, 1 });
		require(status.ok(), status.error().message);
	};
}

std::vector<Frame> makeInputs()
{
	const Frame picture = paintPicture(kInputSize);
	std::vector<Frame> inputs;

	for (const PixelFormat &format : { formats::YUYV, formats::UYVY, formats::NV12 })
		gstreamerCalls(picture, inputs.emplace_back(format, kInputSize, false))[0]();

	inputs.push_back(picture);
	inputs.push_back(compress(picture));
	return inputs;
}

Case makeCase(const Frame &in, const Frame &out, std::vector<RouteFinder> &finders)
{
	const Frame expected(out.format.pixelFormat, out.format.size, out.fullRange);
	const bool rgb = out.format.colorSpace.ycbcrEncoding == ColorSpace::YcbcrEncoding::None;
	const double tolerance = rgb ? kRgbTolerance : kYuvTolerance;
	withPadwalk(in, expected)();

	Case result{ concat(in.format.pixelFormat, " to ", out.format.pixelFormat, ' ', out.height(), 'p'),
		     in.format.pixelFormat,
		     out.format.size,
		     { { withPadwalk(in, out) } } };

	for (size_t peer = 0; peer < finders.size(); peer++) {
		const auto [work, via] = finders[peer].fastest(in, out);

		memset(out.data(0), 0, out.length);
		work();
		const double error = difference(out, expected);
		require(error < tolerance,
			concat(result.name, ": ", kPeers[peer].first, "'s picture differs by ", error, via));

		result.contenders.push_back({ work, via, error });
	}

	return result;
}

/* Short turns in random order spread the machine's other load evenly. */
void measure(std::vector<Case> &cases)
{
	std::minstd_rand random;
	std::vector<size_t> order(cases[0].contenders.size());
	std::iota(order.begin(), order.end(), 0);

	for (unsigned int round = 0; round < kRounds; round++) {
		for (Case &entry : cases) {
			std::ranges::shuffle(order, random);
			for (const size_t i : order)
				entry.contenders[i].time =
					std::min(entry.contenders[i].time, cpuTime(entry.contenders[i].work));
		}
	}
}

void printCases(const std::vector<Case> &cases)
{
	printf("Least CPU time in ms; for each peer also padwalk's speed over it, how far its picture differs, and its "
	       "route\n");

	for (const Case &entry : cases) {
		printf("%-27s padwalk   %6.2f\n", entry.name.c_str(), entry.contenders[0].time);
		for (size_t peer = 0; peer < std::size(kPeers); peer++) {
			const Contender &theirs = entry.contenders[peer + 1];
			printf("%27s %-9s %6.2f %6.2f %4.1f %s\n", "", kPeers[peer].first, theirs.time,
			       entry.speedOver(peer), theirs.error, theirs.via.c_str());
		}
	}
}

void printMean(const std::string &title, const std::vector<Case> &cases, size_t peer,
	       const std::function<bool(const Case &)> &counts)
{
	double sum = 0;
	for (const Case &entry : cases)
		sum += counts(entry) ? std::log(entry.speedOver(peer)) : 0;

	printf("  %-34s %5.2f\n", title.c_str(), std::exp(sum / std::ranges::count_if(cases, counts)));
}

void printSummary(const std::vector<Case> &cases, const std::vector<Frame> &inputs, size_t peer)
{
	printf("\npadwalk's speed over %s's, as geometric means\n", kPeers[peer].first);
	printMean(concat("All ", cases.size()), cases, peer, [](const Case &) { return true; });
	for (const Frame &in : inputs)
		printMean(concat("From ", in.format.pixelFormat), cases, peer,
			  [&](const Case &entry) { return entry.input == in.format.pixelFormat; });
	for (const Size &size : kOutputSizes)
		printMean(concat("To ", size), cases, peer, [&](const Case &entry) { return entry.size == size; });

	const auto [worst, best] =
		std::ranges::minmax_element(cases, {}, [&](const Case &entry) { return entry.speedOver(peer); });
	printf("  Best:  %-27s %5.2f\n", best->name.c_str(), best->speedOver(peer));
	printf("  Worst: %-27s %5.2f\n", worst->name.c_str(), worst->speedOver(peer));
}

void printAgainstTheFaster(const std::vector<Case> &cases)
{
	const auto timeOver = [](const Case &entry) { return 1 / std::min(entry.speedOver(0), entry.speedOver(1)); };

	printf("\nPairs that take more than %.2f times the faster peer's time\n", kLevel);
	for (const Case &entry : cases) {
		if (timeOver(entry) > kLevel)
			printf("  %-34s %5.2f\n", entry.name.c_str(), timeOver(entry));
	}
}

} /* namespace */

int main()
{
	/* No plugins are needed, so do not scan for them. */
	setenv("GST_REGISTRY_DISABLE", "yes", 1);
	gst_init(nullptr, nullptr);

	std::vector<RouteFinder> finders;
	for (const auto &[name, peer] : kPeers)
		finders.emplace_back(peer);

	const std::vector<Frame> inputs = makeInputs();
	std::vector<Case> cases;
	for (const Frame &in : inputs) {
		for (const Size &size : kOutputSizes) {
			for (const PixelFormat &format : conversionOutputs())
				cases.push_back(makeCase(in, Frame(format, size, in.fullRange), finders));
		}
	}

	measure(cases);
	printCases(cases);
	for (size_t peer = 0; peer < std::size(kPeers); peer++)
		printSummary(cases, inputs, peer);
	printAgainstTheFaster(cases);

	return EXIT_SUCCESS;
}
