/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Why a format cannot be had
 */

#pragma once

#include <optional>
#include <string>

#include "padwalk/explore/frame_rates.h"
#include "padwalk/plan/planner.h"

namespace libcamera::padwalk {

struct Explanation {
	/* Names the pad and the values; empty if the stream is served as asked. */
	std::string refusal;
	/* For the stream, or else for the nearest that works. */
	Plan plan;
	/* The rate that the plan gives, if one was asked for and can be set. */
	std::optional<double> frameRate;
	/* The estimated limits of the mode, if they speak against that rate. Only ACTIVE can tell. */
	std::string doubt;
};

Result<Explanation> explain(const Topology &topology, const Planner &planner, const StreamRequirements &stream,
			    std::optional<double> frameRate);

/* "30, 15" or "1-30"; empty if the source lists none. */
std::string rateList(const Intervals &intervals);
/* The same, after "about " for an estimate. */
std::string rateList(const FrameRates &rates);

/* To two decimals. */
std::string rateText(double rate);

} /* namespace libcamera::padwalk */
