/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * White balance
 */

#pragma once

#include "levels.h"
#include "module.h"

namespace libcamera::padwalk {

class Awb : public Algorithm
{
public:
	void queueRequest(IPAContext &context, uint32_t frame, IPAFrameContext &frameContext,
			  const ControlList &controls) override;
	void prepare(IPAContext &context, uint32_t frame, IPAFrameContext &frameContext,
		     DebayerParams *params) override;
	void process(IPAContext &context, uint32_t frame, IPAFrameContext &frameContext,
		     const SwIspStats *stats, ControlList &metadata) override;

private:
	void estimate(IPAContext &context, const Levels &levels);
	void setGains(IPAContext &context, double red, double blue);

	bool automatic_ = true;
	bool estimated_ = false;
	RGB<double> gains_{ 1.0 };
};

} /* namespace libcamera::padwalk */
