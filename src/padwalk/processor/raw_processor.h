/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The processor for a sensor's own data
 */

#pragma once

#include <memory>

#include "padwalk/isp/isp.h"
#include "padwalk/processor/cpu_processor.h"

namespace libcamera::padwalk {

/* Runs the software ISP over Bayer and mono frames. Without outputs it only takes their statistics. */
class RawProcessor : public CpuProcessor
{
public:
	~RawProcessor() override { stop(); }

private:
	Status configurePass(const Config &config) override;
	void startPass() override { isp_->forget(); }
	Status runPass(const Job &job, const InputPlanes &input, const MappedOutputs &outputs) override;

	std::unique_ptr<Isp> isp_;
	std::bitset<kMaxOutputs> stills_;
};

} /* namespace libcamera::padwalk */
