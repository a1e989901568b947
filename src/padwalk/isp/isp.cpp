/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * From a raw frame to the client's buffers and to statistics, in one pass
 */

#include "padwalk/isp/isp.h"

#include <algorithm>
#include <errno.h>
#include <sched.h>

#include "padwalk/convert/debayer_limits.h"
#include "padwalk/convert/geometry.h"

namespace libcamera::padwalk {

namespace {

/* Beyond these the memory is the limit. */
constexpr int kMostThreads = 4;

/* Several, so that a slow or busy core holds nobody up. Neighbouring bands read a few rows twice. */
constexpr unsigned int kBandsPerThread = 4;

} /* namespace */

unsigned int Isp::defaultThreads()
{
	cpu_set_t allowed;
	return sched_getaffinity(0, sizeof(allowed), &allowed) ? kMostThreads
							       : std::clamp(CPU_COUNT(&allowed), 1, kMostThreads);
}

Result<std::unique_ptr<Isp>> Isp::create(const ImageFormat &input, const std::vector<ImageFormat> &outputs,
					 unsigned int threads, KernelSet kernels)
{
	if (!canDebayer(input.pixelFormat, input.size))
		return failure(-EINVAL, "Cannot debayer ", input.size, "-", input.pixelFormat);
	if (Status status = checkSize(input); !status.ok())
		return status.error();

	const Result<MinimumSizes> inputSizes = minimumSizes(input);
	if (!inputSizes)
		return inputSizes.error();

	std::vector<MinimumSizes> outputSizes;
	for (const ImageFormat &output : outputs) {
		const Status status = checkOutput(output, Mosaic(input).isMono());
		const Result<MinimumSizes> sizes = status.ok() ? minimumSizes(output) : status.error();
		if (!sizes)
			return sizes.error();
		outputSizes.push_back(*sizes);
	}

	std::unique_ptr<Isp> isp;
	try {
		isp.reset(new Isp(input, outputs, outputs.empty() ? 1 : std::max(threads, 1U), kernels));
	} catch (const std::bad_alloc &) {
		return failure(-ENOMEM, "Too little memory to debayer ", input.size, "-", input.pixelFormat);
	}

	isp->inputSizes_ = *inputSizes;
	isp->outputSizes_ = std::move(outputSizes);
	return isp;
}

Isp::Isp(const ImageFormat &input, const std::vector<ImageFormat> &outputs, unsigned int threads, KernelSet kernels)
	: mosaic_(input), graph_(mosaic_, outputs, kernels), bands_(threads > 1 ? threads * kBandsPerThread : 1),
	  team_(threads, [this](unsigned int worker, unsigned int band) { runBand(worker, band); })
{
	workers_.reserve(threads);
	for (unsigned int i = 0; i < threads; i++)
		workers_.emplace_back(graph_, mosaic_);
}

Status Isp::process(Span<const uint8_t> input, Span<const OutputPlanes> outputs, const Rectangle &crop,
		    const IspParams &params, IspStatistics &statistics, std::optional<LevelGovernor::Seconds> frameTime)
{
	if (Status status = checkPlanes(InputPlanes{ input }, inputSizes_, -ENODATA, "input"); !status.ok())
		return status;

	for (size_t i = 0; i < outputs.size(); i++) {
		if (!outputs[i][0].data())
			continue;
		if (i >= outputSizes_.size())
			return failure(-EINVAL, "Output ", i, " is not configured");
		if (Status status = checkPlanes(outputs[i], outputSizes_[i], -ENOSPC, "output"); !status.ok())
			return status;
	}

	const Result<Rectangle> window = cropWindow(crop, mosaic_.size);
	if (!window)
		return window.error();

	const bool isGoverned =
		frameTime && std::ranges::any_of(outputs, [](const OutputPlanes &planes) { return planes[0].data(); });
	IspParams chosen = params;
	if (isGoverned) {
		LevelGovernor::Work work;
		for (size_t i = 0; i < work.size(); i++) {
			chosen.level = static_cast<IspLevel>(i);
			graph_.link(input.data(), outputs, *window, chosen);
			work[i] = graph_.work();
		}
		chosen.level = governor_.choose(work, *frameTime);
	}

	graph_.link(input.data(), outputs, *window, chosen);
	for (BandWorker &worker : workers_)
		worker.sampler().begin(params);

	const auto start = std::chrono::steady_clock::now();
	team_.run(bands_);
	graph_.finish();
	if (isGoverned)
		governor_.measured(std::chrono::steady_clock::now() - start);

	statistics = {};
	for (BandWorker &worker : workers_)
		worker.sampler().addTo(statistics);

	return {};
}

void Isp::runBand(unsigned int worker, unsigned int band)
{
	const unsigned int height = mosaic_.size.height;
	const auto edge = [&](unsigned int i) { return i == bands_ ? height : height / 2 * i / bands_ * 2; };

	workers_[worker].run(edge(band), edge(band + 1));
}

} /* namespace libcamera::padwalk */
