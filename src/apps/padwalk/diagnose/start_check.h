/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the kernel would say to VIDIOC_STREAMON
 */

#pragma once

#include <optional>
#include <vector>

#include "apps/padwalk/diagnose/draft.h"
#include "apps/padwalk/diagnose/verdict.h"

namespace libcamera::padwalk {

/*
 * A verdict for each node that \a source is linked to. If there is none, one
 * for the node that takes the fewest changes. Only \a node, if that is given.
 */
std::vector<Verdict> checkStart(const Evidence &evidence, unsigned int source, std::optional<unsigned int> node = {});
/* The same for one of many cameras of a device. Leaves the \a draft as it was. */
std::vector<Verdict> checkStart(Draft &draft, unsigned int source, std::optional<unsigned int> node = {});

/*
 * The \a verdicts again, each on the device as the commands of those before it
 * leave it. One that could only be repaired at their cost gets a note instead.
 */
std::vector<Verdict> checkInTurn(const Evidence &evidence, const std::vector<Verdict> &verdicts);

} /* namespace libcamera::padwalk */
