/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The level of black
 */

#pragma once

#include "module.h"

namespace libcamera::padwalk {

class BlackLevel : public Algorithm
{
public:
	int configure(IPAContext &context, const Module::Config &config) override;
	void prepare(IPAContext &context, uint32_t frame, IPAFrameContext &frameContext,
		     DebayerParams *params) override;
	void process(IPAContext &context, uint32_t frame, IPAFrameContext &frameContext,
		     const SwIspStats *stats, ControlList &metadata) override;

private:
	bool estimating_ = false;
};

} /* namespace libcamera::padwalk */
