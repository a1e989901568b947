/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Guesses what entities are for, which only the device could say
 */

#pragma once

#include <vector>

#include "apps/padwalk/dump/listing.h"

namespace libcamera::padwalk {

/*
 * Sets Entity::kind and Entity::function. The entities of \a topology are the
 * \a listed ones, followed by those that only links name.
 */
void guessKinds(Topology &topology, const std::vector<ListedEntity> &listed, const DeviceState &state);

} /* namespace libcamera::padwalk */
