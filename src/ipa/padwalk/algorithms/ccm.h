/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The colour correction matrix, and saturation
 */

#pragma once

#include <libipa/interpolator.h>

#include "module.h"

namespace libcamera::padwalk {

class Ccm : public Algorithm
{
public:
	int configure(IPAContext &context, const Module::Config &config) override;
	void queueRequest(IPAContext &context, uint32_t frame, IPAFrameContext &frameContext,
			  const ControlList &controls) override;
	void prepare(IPAContext &context, uint32_t frame, IPAFrameContext &frameContext,
		     DebayerParams *params) override;
	void process(IPAContext &context, uint32_t frame, IPAFrameContext &frameContext,
		     const SwIspStats *stats, ControlList &metadata) override;

private:
	ipa::Interpolator<Matrix<float, 3, 3>> matrices_;
	float saturation_ = 1.0f;
};

} /* namespace libcamera::padwalk */
