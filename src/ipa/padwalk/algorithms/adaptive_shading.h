/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Colour shading, learnt from the scenes
 */

#pragma once

#include "padwalk/ipa/interface.h"

#include "zones.h"

namespace libcamera::padwalk {

/*
 * Learns how the colour changes from the middle of the array to its corners. Neighbouring zones of nearly one
 * colour mostly show one surface, so what is left between them is the lens's. A scene can have such a
 * gradient of its own, so each view counts once, and little if its colour also changes in ways that a lens's does not.
 */
class AdaptiveShading
{
public:
	/* From the middle of the array. The distance to its corners is one. */
	using Place = std::array<double, 2>;

	/* The \a tables tell tuning files apart, and \a hasTables whether this one corrects colour. */
	AdaptiveShading(const std::array<Place, kZones> &zones, float tables, bool hasTables);

	const LearntShading &learnt() const { return learnt_; }
	/* Unless it was learnt with other tables. */
	void resume(const LearntShading &learnt);
	/* Returns false if it has seen a frame of its own, or has nothing to forget. */
	bool forgetEarlierStreams();
	bool hasSeen() const { return hasSeen_; }

	/* The \a zones have the \a gains of the tuning file alone. */
	void learn(const Zones &zones, const ZoneGains &gains);
	/* Moves the gains a little towards what has been learnt. False once they are there. */
	bool follow();

	/* For red and for blue. */
	std::array<double, 2> gainsAt(const Place &place) const;

private:
	/* The logarithms of red over green, of blue over green, and of green. */
	using Look = std::array<std::optional<Rgb>, kZones>;

	std::array<Place, kZones> zones_;
	float firstVariance_;
	LearntShading learnt_;
	std::array<std::array<float, 2>, LearntShading::kRings> applied_ = {};

	/* What each zone showed when it last counted. */
	Look seen_;
	bool hasSeen_ = false;
};

} /* namespace libcamera::padwalk */
