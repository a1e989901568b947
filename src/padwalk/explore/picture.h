/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the pixels of a capture format mean
 */

#pragma once

#include <vector>

#include "padwalk/explore/capabilities.h"

namespace libcamera::padwalk {

/*
 * The \a node format with the colorimetry and the field order that its pixels
 * really have, after coming from \a source through the \a subdevs. Drivers that
 * merely pass pixels on often forget both.
 */
NodeFormat withPictureProperties(const BusFormat &source, const std::vector<SubdevConfig> &subdevs, NodeFormat node);

} /* namespace libcamera::padwalk */
