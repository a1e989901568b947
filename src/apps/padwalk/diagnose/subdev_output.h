/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a subdev should give for an input
 */

#pragma once

#include <functional>

#include "apps/padwalk/diagnose/evidence.h"
#include "padwalk/graph/link_check.h"

namespace libcamera::padwalk {

/* One way through a subdev. */
struct SubdevRoute {
	/* As it is set now. Its source format is null if it has none. */
	SubdevConfig present;
	/* The present crop leaves out nothing that the subdev could take. */
	bool cropFillsBounds = true;
	/* What TRY has shown for the input's code. */
	std::vector<SubdevConfig> explored;
	/* What the far end of the outgoing link has against a format. */
	std::function<std::vector<Mismatch>(const BusFormat &)> objections;
	/* False if that end is not known, so that it has none. */
	bool hasPeer = false;
	/* That end is an ISP set to raw samples of 16 bits, to which a receiver widens narrower ones. */
	bool widens = false;

	/* The crop that makes the output smaller than the input, on the sink if \a onSink. */
	std::optional<Rectangle> narrowingCrop(bool onSink) const;
	bool isNarrowed() const { return narrowingCrop(true) || narrowingCrop(false); }
};

/* Bayer or grey, with 16 bits to a sample. */
bool isWideRaw(uint32_t code);

/* The settings for \a input that need the fewest changes, here and further on. */
SubdevConfig settingsFor(const SubdevRoute &route, const BusFormat &input);

} /* namespace libcamera::padwalk */
