/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The statistics of a frame, as linear levels
 */

#pragma once

#include <array>
#include <optional>

#include "padwalk/isp/statistics.h"

namespace libcamera::padwalk {

using Rgb = std::array<double, 3>;

inline constexpr unsigned int kZones = IspStatistics::kZoneColumns * IspStatistics::kZoneRows;

using ZoneGains = std::array<Rgb, kZones>;

ZoneGains unitZoneGains();

/* From 0 to 1 across the frame, and down it. */
std::array<double, 2> zoneCentre(unsigned int zone);

/* The level below which a \a share of the cells' luminance lies, with black still in it. */
double luminanceQuantile(const IspStatistics &statistics, double share);

/* The mean codes of each zone, as shares of the full scale and with black in them. Unset where much is clipped. */
using ZoneMeans = std::array<std::optional<Rgb>, kZones>;

ZoneMeans zoneMeans(const IspStatistics &statistics);

struct Zones {
	/* Unset for a frame without statistics. */
	static std::optional<Zones> of(const IspStatistics &statistics, const Rgb &black, const ZoneGains &gains);

	/* Of the whole picture, with what is clipped at the level that it has. */
	double meanGreen() const;

	struct Part {
		/* Of the picture. */
		double share;
		/* From 0 for black to 1 for the sensor's white, times the gains. */
		Rgb level;
	};

	std::array<Part, kZones> unclipped;
	/* What is clipped in any colour. */
	std::array<Part, kZones> clipped;
	double clippedShare;
	/* The part of that whose true level is not known. */
	double saturatedShare;
};

} /* namespace libcamera::padwalk */
