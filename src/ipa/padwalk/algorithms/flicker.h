/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The flicker of lamps on the mains
 */

#pragma once

#include <vector>

#include "flicker_search.h"
#include "module.h"

namespace libcamera::padwalk {

/*
 * Tells exposure the period to keep to. Where a frame lasts whole periods the bands stand still, and look like
 * the scene. It then shortens a few exposures by too little to see, which moves them.
 */
class Flicker : public Algorithm
{
public:
	void configure(IPAContext &context, const Tuning &tuning) override;
	void queueRequest(IPAContext &context, const ControlList &controls) override;
	void process(IPAContext &context, const MeasuredFrame &frame) override;
	void report(const IPAContext &context, ControlList &metadata) const override;
	void save(const IPAContext &context, IpaState &state) const override;
	void restore(IPAContext &context, const IpaState &state) override;

private:
	using Strips = std::array<std::array<double, IspStatistics::kStrips>, RowChanges().size()>;

	struct Seen {
		FrameNumber number;
		FlickerSearch::Timing timing;
		/* The logarithms of the levels, or NaN. */
		Strips strips;
	};

	void search(const Seen &before, const Seen &after);
	bool mayHideBands(const IPAContext &context, const Seen &frame) const;
	void probe(IPAContext &context, const Seen &frame);
	void publish(IPAContext &context) const;

	int32_t mode_ = controls::FlickerAuto;
	/* In microseconds, or zero. */
	int32_t givenPeriod_ = 0;
	int32_t foundPeriod_ = 0;

	std::vector<FlickerSearch> searches_;
	std::optional<Seen> last_;

	/* Since exposure last changed, and what it changed to. */
	unsigned int restingFrames_ = 0;
	SensorSettings resting_;
};

} /* namespace libcamera::padwalk */
