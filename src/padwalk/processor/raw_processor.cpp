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
	return isp.error();
}

Status RawProcessor::runPass(const Job &job, const InputPlanes &input, const MappedOutputs &outputs)
{
	return job.params ? isp_->process(input[0], outputs, job.crop, *job.params, *job.statistics) : Status();
}

} /* namespace libcamera::padwalk */
