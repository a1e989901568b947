/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * By how much the sensor is exposed less, for the highlights
 */

#include "headroom.h"

namespace libcamera::padwalk {

namespace {

/* In stops. The error of black grows with the gain, as noise does. */
constexpr double kMostHeadroom = 1.5;
constexpr double kHeadroomStep = 0.5;

constexpr double kBurning = 0.85;
/* Burning shares of the picture: a window and not a lamp, and what may be left of that. */
constexpr double kWindow = 0.05;
constexpr double kRestOfWindow = 0.015;
/* If so much of that is still clipped with all the headroom, it is not worth the noise. */
constexpr double kFutileShare = 0.8;
/* With a step less, highlights below this would still be well short of clipping. */
constexpr double kSafeHighlight = 0.5;

/* What passes through the picture is to change nothing. */
constexpr int kLastingCalls = 10;

/* Of the picture, before digital gain. Undoing the lens's shading takes more beyond a \a level than the sensor has. */
double shareAbove(const Zones &zones, double level)
{
	double share = 0.0;
	for (unsigned int i = 0; i < kZones; i++) {
		for (const Zones::Part &part : { zones.unclipped[i], zones.clipped[i] })
			share += part.level[1] > level ? part.share : 0.0;
	}
	return share;
}

} /* namespace */

void Headroom::set(double stops)
{
	stops_ = bounded(stops, 0.0f, kMostHeadroom);
	calls_ = direction_ = 0;
}

bool Headroom::follow(const IPAContext &context, const MeasuredFrame &frame)
{
	const std::optional<Zones> zones = shownZones(context, frame);
	if (!zones)
		return false;

	const double share = std::max(zones->saturatedShare, shareAbove(*zones, kBurning));
	if (isFutile_)
		isFutile_ = share > clipped_ / 2 && share < clipped_ * 2;
	else if (stops_ == 0.0)
		clipped_ = share;

	if (stops_ == kMostHeadroom && direction_ && share > kFutileShare * clipped_) {
		isFutile_ = true;
		set(0.0);
		return true;
	}

	int call = 0;
	if (share > (stops_ > 0.0 ? kRestOfWindow : kWindow))
		call = stops_ < kMostHeadroom && !isFutile_;
	else if (stops_ > 0.0 && shareAbove(*zones, kSafeHighlight) < kRestOfWindow &&
		 luminanceQuantile(frame.statistics, 1 - kRestOfWindow) - context.blackLevels[1] < kSafeHighlight)
		call = -1;

	calls_ = call * calls_ > 0 ? calls_ + call : call;
	direction_ = call == direction_ ? direction_ : 0;
	if (!direction_ && std::abs(calls_) < kLastingCalls)
		return false;

	set(stops_ + call * kHeadroomStep);
	direction_ = call;
	return true;
}

} /* namespace libcamera::padwalk */
