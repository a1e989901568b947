/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The processor for a sensor's own data
 */

#include "padwalk/processor/raw_processor.h"

namespace libcamera::padwalk {

Status RawProcessor::configurePass(const Config &config)
{
	Result<std::unique_ptr<Isp>> isp = Isp::create(config.input, config.outputs, Isp::defaultThreads());
	if (isp)
		isp_ = std::move(*isp);
	stills_ = config.stills;
	return isp.error();
}

Status RawProcessor::runPass(const Job &job, const InputPlanes &input, const MappedOutputs &outputs)
{
	if (!job.params)
		return {};

	IspParams params = *job.params;
	for (size_t i = 0; i < outputs.size(); i++) {
		if (stills_[i] && job.outputs[i]) {
			params.level = IspLevel::Best;
			params.levelFollowsTime = 0;
		}
	}

	return isp_->process(input[0], outputs, job.crop, params, *job.statistics,
			     params.levelFollowsTime ? std::optional(job.frameTime) : std::nullopt);
}

} /* namespace libcamera::padwalk */
