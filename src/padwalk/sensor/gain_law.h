/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The usual relations between a gain and its register code
 */

#pragma once

#include <cmath>

namespace libcamera::padwalk {

struct GainLaw {
	enum class Kind {
		/* (code + offset) / scale */
		Linear,
		/* scale / (scale - code - offset) */
		Reciprocal,
		/* (code + offset) * scale, in decibels */
		Decibels,
	};

	double gain(double code) const
	{
		if (kind == Kind::Reciprocal)
			return scale / (scale - code - offset);
		return kind == Kind::Linear ? (code + offset) / scale : std::pow(10.0, (code + offset) * scale / 20);
	}

	double code(double gain) const
	{
		if (kind == Kind::Reciprocal)
			return scale - scale / gain - offset;
		return (kind == Kind::Linear ? gain * scale : 20 * std::log10(gain) / scale) - offset;
	}

	Kind kind;
	double scale;
	double offset = 0.0;
};

} /* namespace libcamera::padwalk */
