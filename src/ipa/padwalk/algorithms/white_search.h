/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds the colour of the light in a frame
 */

#pragma once

#include "swatches.h"

namespace libcamera::padwalk {

/*
 * The likeliest white: many different and bright things are grey under it, it is
 * near the \a curve, and the \a matrix then gives no colours that cannot exist.
 * There must be some \a swatches.
 */
Chroma findWhite(const Swatches &swatches, const WhiteCurve &curve, const ColourMatrix &matrix,
		 const std::optional<Chroma> &previous);

} /* namespace libcamera::padwalk */
