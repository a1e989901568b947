/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The best captures for a set of streams
 */

#pragma once

#include <array>
#include <optional>

#include <libcamera/base/span.h>

#include "padwalk/plan/catalogue.h"
#include "padwalk/plan/wish.h"

namespace libcamera::padwalk {

/* Three processed streams and a raw one. */
inline constexpr unsigned int kMaxStreams = 4;

struct Choice {
	/* Feeds the converted streams, and may be a stream itself. */
	const Candidate *main = nullptr;
	/* For each stream; null if it is converted. */
	std::array<const Candidate *, kMaxStreams> natives = {};
};

bool suitsSensor(const Candidate &candidate, const Wish &wish);
bool suitsRate(const Candidate &candidate, const Wish &wish);

/*
 * Serves the \a streams exactly, under the other terms of \a wish. It takes
 * the least conversion, then the truest colours, then the widest view, and
 * then the least bandwidth.
 */
std::optional<Choice> choose(const Catalogue &catalogue, Span<const StreamWish> streams,
			     const Wish &wish);

} /* namespace libcamera::padwalk */
