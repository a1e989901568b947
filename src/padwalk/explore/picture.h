/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the pixels of a capture mean
 */

#pragma once

#include <vector>

#include "padwalk/explore/capabilities.h"

namespace libcamera::padwalk {

/*
 * The \a node format with the colorimetry and the field order that its pixels
 * really have, after coming from \a source through the \a stages. Drivers that
 * merely pass pixels on often forget both.
 */
NodeFormat describePicture(const BusFormat &source, const std::vector<Stage> &stages,
			   NodeFormat node);

} /* namespace libcamera::padwalk */
