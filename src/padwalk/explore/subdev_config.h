/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Writes one subdev's settings, in the same way for TRY and ACTIVE
 */

#pragma once

#include "padwalk/explore/capabilities.h"
#include "padwalk/kernel/subdev.h"

namespace libcamera::padwalk {

/* Makes the route from the sink to the source pad the only TRY route, where the streams API is on. */
Status tryRoute(Subdev &subdev, const SubdevConfig &config);

/* Fails with EPIPE, naming both values, unless the pad takes the format. */
Result<BusFormat> writeSink(Subdev &subdev, Which which, const Topology &topology, const SubdevConfig &config);

/* Writes the selections of \a config, and replaces them with the replies. */
Status writeSelections(Subdev &subdev, Which which, SubdevConfig &config);

/*
 * Asks for SubdevConfig::source unless the pad has its code and size already. Returns
 * what is read back, since some pads echo a request without storing it. A
 * caller that has read the pad since its last change can pass that as \a known.
 */
Result<BusFormat> writeSource(Subdev &subdev, Which which, const SubdevConfig &config,
			      const std::optional<BusFormat> &known = {});

/* Changes the Bayer order of each format. */
void flipBayerOrders(std::vector<SubdevConfig> &subdevs, Transform flips);
void flipBayerOrders(std::vector<NodeConfig> &nodes, Transform flips);

inline bool sameCodeAndSize(const BusFormat &a, const BusFormat &b)
{
	return a.code == b.code && a.size == b.size;
}

} /* namespace libcamera::padwalk */
