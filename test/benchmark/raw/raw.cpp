/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The pass over raw frames beside libcamera's CPU debayer and libyuv
 */

#include <algorithm>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <libcamera/formats.h>

#include "raw_work.h"

using namespace libcamera;
using namespace libcamera::padwalk;
using namespace libcamera::padwalk::benchmark;

namespace {

constexpr Size k720p(1280, 720);
constexpr Size k1080p(1920, 1080);
constexpr Size k8mp(3280, 2464);

constexpr unsigned int kRounds = 21;

double milliseconds(clockid_t clock)
{
	timespec time;
	clock_gettime(clock, &time);
	return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

struct Contender {
	void measure()
	{
		work();

		const double processorStart = milliseconds(CLOCK_PROCESS_CPUTIME_ID);
		const double elapsedStart = milliseconds(CLOCK_MONOTONIC);
		for (unsigned int i = 0; i < kFramesPerRound; i++)
			work();

		elapsed.push_back((milliseconds(CLOCK_MONOTONIC) - elapsedStart) / kFramesPerRound);
		processor.push_back((milliseconds(CLOCK_PROCESS_CPUTIME_ID) - processorStart) / kFramesPerRound);
	}

	std::string name;
	Work work;
	std::vector<double> processor = {};
	std::vector<double> elapsed = {};
};

double median(std::vector<double> values)
{
	std::ranges::sort(values);
	return values[values.size() / 2];
}

} /* namespace */

int main()
{
	const std::unique_ptr<CameraManager> manager = tunedManager();
	Frame raw(formats::SRGGB10_CSI2P, k1080p);
	Frame raw8mp(formats::SRGGB10_CSI2P, k8mp);
	raw.paintScene();
	raw8mp.paintScene();

	const Frame noise(formats::SRGGB10_CSI2P, k1080p);
	const Frame nv12(formats::NV12, k1080p);
	const Frame nv12Of8mp(formats::NV12, k8mp);
	const Frame rgb(formats::XRGB8888, k1080p);

	const IspParams goodLight = paramsForGoodLight();
	const IspParams dimLight = paramsForDimLight();
	IspParams fastInDimLight = dimLight;
	fastInDimLight.level = IspLevel::Fast;
	IspParams focusing;
	focusing.measureSharpness = 1;

	std::vector<Contender> contenders;
	const auto add = [&](const char *name, const Work &work) {
		contenders.push_back({ name, work });
		return contenders.size() - 1;
	};

	const size_t ours = add("1080p, fast", withPadwalk(raw, nv12));
	const size_t theirs = add("1080p, libcamera and libyuv", withLibcamera(*manager, raw, nv12));
	const size_t good = add("1080p, best in good light", withPadwalk(raw, nv12, goodLight));
	const size_t dim = add("1080p, everything on", withPadwalk(raw, nv12, dimLight));
	const size_t theirNoise = add("1080p of noise, libcamera and libyuv", withLibcamera(*manager, noise, nv12));
	const size_t goodNoise = add("1080p of noise, best in good light", withPadwalk(noise, nv12, goodLight));
	const size_t dimNoise = add("1080p of noise, everything on", withPadwalk(noise, nv12, dimLight));
	const size_t libyuvAlone = add("1080p XRGB8888 to NV12, libyuv", withLibyuv(rgb, nv12));
	const size_t twoThreads = add("1080p, fast, two threads", withPadwalk(raw, nv12, {}, 2));
	const size_t dimTwoThreads = add("1080p, everything on, two threads", withPadwalk(raw, nv12, dimLight, 2));
	const size_t plain = add("1080p, fast, without SIMD", withPadwalk(raw, nv12, {}, 1, KernelSet::Plain));
	const size_t denoised = add("1080p, fast in dim light", withPadwalk(raw, nv12, fastInDimLight));
	const size_t focused = add("1080p, fast, measuring sharpness", withPadwalk(raw, nv12, focusing));
	add("1080p to XRGB8888, fast", withPadwalk(raw, rgb));
	add("1080p to 720p, fast", withPadwalk(raw, Frame(formats::NV12, k720p)));
	const size_t ours8mp = add("8 MP, fast", withPadwalk(raw8mp, nv12Of8mp));
	const size_t theirs8mp = add("8 MP, libcamera and libyuv", withLibcamera(*manager, raw8mp, nv12Of8mp));
	const size_t dim8mp = add("8 MP, everything on", withPadwalk(raw8mp, nv12Of8mp, dimLight));
	const size_t twoThreads8mp = add("8 MP, fast, two threads", withPadwalk(raw8mp, nv12Of8mp, {}, 2));
	const size_t to1080p = add("8 MP to 1080p, fast", withPadwalk(raw8mp, nv12));
	add("8 MP to 1080p, best in good light", withPadwalk(raw8mp, nv12, goodLight));
	const size_t to720p = add("8 MP to 720p, fast", withPadwalk(raw8mp, Frame(formats::NV12, k720p)));

	/* Short turns spread the machine's other load evenly. */
	for (unsigned int round = 0; round < kRounds; round++)
		std::ranges::for_each(contenders, &Contender::measure);

	printf("%-44s %10s %10s\n", "RAW10 packed to NV12, median ms per frame", "processor", "elapsed");
	for (const Contender &contender : contenders)
		printf("%-44s %10.2f %10.2f\n", contender.name.c_str(), median(contender.processor),
		       median(contender.elapsed));

	const auto cost = [&](size_t a, size_t b) {
		return median(contenders[a].processor) / median(contenders[b].processor);
	};
	const auto speed = [&](size_t a, size_t b) {
		return median(contenders[b].elapsed) / median(contenders[a].elapsed);
	};
	const auto print = [](const char *title, double ratio) { printf("%-55s %10.3f\n", title, ratio); };

	printf("\nTime / libcamera's and libyuv's\n");
	print("1080p, fast", cost(ours, theirs));
	print("1080p, best in good light", cost(good, theirs));
	print("1080p, everything on", cost(dim, theirs));
	print("1080p of noise, best in good light", cost(goodNoise, theirNoise));
	print("1080p of noise, everything on", cost(dimNoise, theirNoise));
	print("1080p, fast, without SIMD", cost(plain, theirs));
	print("8 MP, fast", cost(ours8mp, theirs8mp));
	print("8 MP, everything on", cost(dim8mp, theirs8mp));

	printf("\nOther ratios, at the fast level unless they say otherwise\n");
	print("1080p: time / libyuv's from XRGB8888", cost(ours, libyuvAlone));
	print("1080p in dim light: time / that in good light", cost(denoised, ours));
	print("1080p measuring sharpness: time / that without", cost(focused, ours));
	print("Time per pixel at 8 MP / at 1080p",
	      cost(ours8mp, ours) * k1080p.width * k1080p.height / k8mp.width / k8mp.height);
	print("8 MP to 1080p: time / that to 8 MP", cost(to1080p, ours8mp));
	print("8 MP to 720p: time / that to 8 MP", cost(to720p, ours8mp));
	print("1080p: throughput of two threads / of one", speed(twoThreads, ours));
	print("1080p, everything on: the same", speed(dimTwoThreads, dim));
	print("8 MP: throughput of two threads / of one", speed(twoThreads8mp, ours8mp));

	return EXIT_SUCCESS;
}
