/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The best capture formats for a set of streams
 */

#pragma once

#include <array>
#include <optional>

#include "padwalk/compat/span.h"
#include "padwalk/plan/catalogue.h"
#include "padwalk/plan/requirements.h"

namespace libcamera::padwalk {

/* Three processed streams and a raw one. */
inline constexpr unsigned int kMaxStreams = 4;

struct Choice {
	/* Feeds the converted streams, and may be a stream itself. */
	const Candidate *main = nullptr;
	/* For each stream; null if it is converted. */
	std::array<const Candidate *, kMaxStreams> natives = {};
};

enum class ChoiceLog {
	Quiet,
	/* Debug lines say what was chosen, and why the rest was dropped. */
	Verbose,
};

bool suitsSensor(const Candidate &candidate, const Requirements &requirements);
bool suitsRate(const Candidate &candidate, const Requirements &requirements);

/*
 * Serves the \a streams exactly, within the other \a requirements. It takes
 * the least conversion, then the truest colours, then 30 frames per second, then the
 * widest view, and then the least work and bandwidth. It converts rather than lose much of the view.
 */
std::optional<Choice> choose(const Catalogue &catalogue, Span<const StreamRequirements> streams,
			     const Requirements &requirements, ChoiceLog log = ChoiceLog::Quiet);

} /* namespace libcamera::padwalk */
