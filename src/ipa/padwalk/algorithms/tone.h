/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Gamma and contrast
 */

#pragma once

#include "module.h"

namespace libcamera::padwalk {

class Tone : public Algorithm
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
	float gamma_ = kDefaultGamma;
	float contrast_ = 1.0f;
};

} /* namespace libcamera::padwalk */
