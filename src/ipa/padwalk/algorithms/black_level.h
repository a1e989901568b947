/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The level of black
 */

#pragma once

#include <deque>

#include "black_search.h"
#include "module.h"

namespace libcamera::padwalk {

/* Knows the sensor's black, or keeps the best estimate of it that the frames have allowed. */
class BlackLevel : public Algorithm
{
public:
	void configure(IPAContext &context, const Tuning &tuning) override;
	void prepare(IPAContext &context, const SensorSettings &used, const ControlList &controls,
		     IpaColours &colours) override;
	void process(IPAContext &context, const MeasuredFrame &frame) override;
	void save(const IPAContext &context, IpaState &state) const override;
	void restore(IPAContext &context, const IpaState &state) override;

private:
	void weigh(const BlackEstimate &found, double handicap);
	void holdBelow(const Rgb &darkest, double noise);

	/* Unset if the level is known. */
	std::optional<BlackEstimate> estimate_;
	/* Of the last frames that were measured. */
	ZoneMeans previous_;
	std::deque<Rgb> darkest_;
};

} /* namespace libcamera::padwalk */
