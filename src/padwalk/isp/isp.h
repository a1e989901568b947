/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * From a raw frame to the client's buffers and to statistics, in one pass
 */

#pragma once

#include <memory>
#include <vector>

#include "padwalk/compat/span.h"
#include "padwalk/convert/frame_checks.h"
#include "padwalk/isp/band_worker.h"
#include "padwalk/isp/level_governor.h"
#include "padwalk/isp/thread_team.h"

namespace libcamera::padwalk {

/* Takes a raw frame to the client's buffers and to statistics, in one pass. */
class Isp
{
public:
	/* One for each processor that this process may use, up to four. */
	static unsigned int defaultThreads();

	/*
	 * Allocates all that process() needs. The \a threads include the caller's.
	 * Without \a outputs there are only statistics.
	 */
	static Result<std::unique_ptr<Isp>> create(const ImageFormat &input, const std::vector<ImageFormat> &outputs,
						   unsigned int threads, KernelSet kernels = KernelSet::Fastest);

	/*
	 * \a outputs and \a crop are as for FrameConverter::convert(). With a \a frameTime, that
	 * decides the level, and not the \a params.
	 */
	Status process(Span<const uint8_t> input, Span<const OutputPlanes> outputs, const Rectangle &crop,
		       const IspParams &params, IspStatistics &statistics,
		       std::optional<LevelGovernor::Seconds> frameTime = std::nullopt);
	/* The next frame begins a new stream. */
	void forget() { graph_.forget(); }

private:
	Isp(const ImageFormat &input, const std::vector<ImageFormat> &outputs, unsigned int threads, KernelSet kernels);

	void runBand(unsigned int worker, unsigned int band);

	Mosaic mosaic_;
	MinimumSizes inputSizes_ = {};
	std::vector<MinimumSizes> outputSizes_;

	IspGraph graph_;
	LevelGovernor governor_;
	std::vector<BandWorker> workers_;
	unsigned int bands_ = 1;

	/* Last, so that its threads end before the rest goes. */
	ThreadTeam team_;
};

} /* namespace libcamera::padwalk */
