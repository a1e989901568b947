/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The level of a scene that does not change, at any exposure
 */

#pragma once

#include <bitset>

#include "photographer.h"

namespace libcamera::padwalk {

/* Looks at the zones that are not clipped as long as time and gain together stay below a ceiling. */
class SteadyScene
{
public:
	static Result<SteadyScene> find(Photographer &photographer);

	Photographer &photographer() const { return photographer_; }

	/* The mean green, with black in it. Unset if some is clipped. */
	Result<std::optional<double>> levelOf(const RawFile &frame) const;

	/*
	 * Of a \a code, over that of the lowest. Two exposures tell it, whatever black is at that gain. Unset
	 * if the scene is too bright for it. A \a guess saves some frames.
	 */
	Result<std::optional<double>> gainOf(int32_t code, double guess) const;

	/* The longest exposure that is safe at a \a gain. */
	int32_t linesAt(double gain) const;

private:
	explicit SteadyScene(Photographer &photographer) : photographer_(photographer) {}

	Result<std::optional<double>> steadyLevel(Bench::Setting &setting) const;
	Result<std::optional<double>> levelPerLine(int32_t lines, int32_t code) const;

	Photographer &photographer_;
	std::bitset<kZones> zones_;
	/* At the lowest gain: the level that each line adds, and the lines that clip nothing. */
	double unitRate_ = 0.0;
	double ceiling_ = 0.0;
};

Error unsteadyScene();

} /* namespace libcamera::padwalk */
