/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The statistics of a frame, as linear levels
 */

#pragma once

#include <libcamera/geometry.h>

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

/* A part of the frame, from 0 to 1 each way. */
struct FramePart {
	/* Of a \a part within a \a whole. It is all of that if they do not meet. */
	static FramePart of(const Rectangle &part, const Rectangle &whole);

	/* The same part of this one. */
	FramePart within(const FramePart &outer) const;
	/* The zones that lie in it for the most part, and at least one. */
	IspStatistics::ZoneMask zones() const;

	bool operator==(const FramePart &) const = default;

	double left = 0.0;
	double top = 0.0;
	double width = 1.0;
	double height = 1.0;
};

struct Zones {
	/* Unset for a frame without statistics. */
	static std::optional<Zones> of(const IspStatistics &statistics, const Rgb &black, const ZoneGains &gains);

	/* As if that \a part were the frame. */
	Zones enlarged(const FramePart &part) const;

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
