/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What to know of a path besides its faults
 */

#pragma once

#include "apps/padwalk/diagnose/repair.h"

namespace libcamera::padwalk {

/* For a \a repair that is done. */
void addNotes(Repair &repair);

/* Set if the source's enabled links lead into a part of the dump that is missing. */
std::optional<Note> noteOnCut(const Evidence &evidence, unsigned int source);

/* Set if the \a path would take the place of images that come from memory. */
std::optional<Note> noteOnMemoryInput(const Evidence &evidence, const Path &path);

/* For a \a path whose subdevs have no device nodes, in a dump. Unset for a webcam, where that is normal. */
std::optional<Note> noteOnMissingNodes(const Topology &topology, const Path &path);

} /* namespace libcamera::padwalk */
