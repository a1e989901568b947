/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds the colour of the light in a frame
 */

#pragma once

#include "white_curve.h"
#include "zones.h"

namespace libcamera::padwalk {

/* Which zones tell of the light. */
struct ZoneTrust {
	double darkest;
	/* Whether colour shading is corrected. If not, the middle counts the most. */
	bool evenColours;
};

/*
 * The likeliest white: many different and bright things are grey under it, it is
 * near the \a curve, and the \a matrix then gives no colours that cannot exist.
 * Unset if the picture is too dark.
 */
std::optional<Chroma> findWhite(const Zones &zones, const ZoneTrust &trust, const WhiteCurve &curve,
				const ColourMatrix &matrix, const std::optional<Chroma> &previous);

} /* namespace libcamera::padwalk */
