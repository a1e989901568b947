/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Everything that a plan writes to the hardware, as a plain value
 */

#pragma once

#include <optional>
#include <vector>

#include "padwalk/plan/planner.h"

namespace libcamera::padwalk {

/* Written in the order of the members. */
struct Setup {
	/* Mutable links, whatever their present state. */
	std::vector<unsigned int> disableLinks;
	std::vector<unsigned int> enableLinks;

	SourceKind kind = SourceKind::Sensor;
	PadRef sourcePad;
	/* Unset when the source cannot flip. */
	std::optional<Transform> flips;
	/* The region that was asked for, or else one that undoes what an earlier user left. */
	std::optional<Rectangle> sourceCrop;
	/* Video sources first adopt the timings or standard that they detect. */
	BusFormat sourceFormat;
	/* Drivers carry the horizontal blanking of one mode over to the next, which slows that down. */
	bool resetsLineLength = false;
	/* With that blanking, it makes a line. */
	unsigned int lineWidth = 0;

	/* Each comes after the one that feeds it; idle branches are included. */
	std::vector<SubdevConfig> subdevs;
	/* The nodes of Plan::captureFormats, in that order, and then idle ones. */
	std::vector<NodeConfig> nodes;

	/* Set when a frame rate was asked for and the source has intervals. */
	std::optional<Interval> interval;
	std::optional<PadRef> intervalPad;

	/* The links that carry frames, and the pads at their ends. */
	std::vector<unsigned int> links;
	std::set<PadRef> pads;
	/* Those of the pads that can carry other cameras' streams too. */
	std::set<PadRef> multiplexedPads;
	/* Another camera is configured on one of them, so its routes must stay. */
	bool sharesPads = false;
};

/* Any interval is taken to exist if none is listed. */
Interval nearestInterval(const Intervals &intervals, double rate);

/* Fills in the links to switch, for the Setup::links that are to carry images. */
void addLinks(const Topology &topology, Setup &setup);

/* The \a topology as it is once the links of \a setup are switched. */
Topology withLinksOf(Topology topology, const Setup &setup);
/* What strayLinks() finds then. */
std::vector<unsigned int> strayLinksOf(const Topology &topology, const Setup &setup);

/* Routes the set-up, given the present \a tables, and writes the streams into its subdevs. */
PathRouting assignStreams(const Topology &topology, const RoutingTables &tables, Setup &setup,
			  OtherRoutes others = OtherRoutes::Keep);

void flipBayerOrders(Setup &setup, Transform flips);

Setup makeSetup(const Topology &topology, const Capabilities &capabilities, const Plan &plan,
		std::optional<double> frameRate = {});

} /* namespace libcamera::padwalk */
