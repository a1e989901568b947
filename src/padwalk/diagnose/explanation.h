/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Why a format cannot be had
 */

#pragma once

#include <optional>
#include <string>

#include "padwalk/plan/planner.h"

namespace libcamera::padwalk {

struct Explanation {
	/* Names the pad and the values; empty if the wish is served as it is. */
	std::string refusal;
	/* For the wish, or else for the nearest that works. */
	Plan plan;
	/* The rate that the plan gives, if one was wished for and can be set. */
	std::optional<double> frameRate;
};

Result<Explanation> explain(const Topology &topology, const Planner &planner, const StreamWish &stream,
			    std::optional<double> frameRate);

/* "30, 15" or "1-30"; empty if the source lists none. */
std::string rateList(const Intervals &intervals);

/* The frame rate is set through blanking, whose range shows once a mode is ACTIVE. */
bool usesBlanking(const Capabilities &capabilities, const Chain &chain);

} /* namespace libcamera::padwalk */
