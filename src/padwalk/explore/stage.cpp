/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Writes one subdev's settings, in the same way for TRY and ACTIVE
 */

#include "padwalk/explore/stage.h"

#include <algorithm>

#include "padwalk/graph/link_check.h"

namespace libcamera::padwalk {

Status writeRoute(Subdev &subdev, Which which, const Stage &stage)
{
	if (!subdev.hasRouting() || !stage.sourcePad)
		return {};

	Result<Subdev::Routes> routes = subdev.routes(which);
	if (!routes)
		return routes.error();

	const auto fromSink = [&](const v4l2_subdev_route &route) {
		return route.sink_pad == stage.sinkPad && !route.sink_stream;
	};
	const auto toSource = [&](const v4l2_subdev_route &route) {
		return route.source_pad == *stage.sourcePad && !route.source_stream;
	};

	/* Setting routes discards the formats of every pad, so avoid it. */
	for (const v4l2_subdev_route &route : *routes) {
		if (fromSink(route) && toSource(route) && (route.flags & V4L2_SUBDEV_ROUTE_FL_ACTIVE))
			return {};
	}

	std::erase_if(*routes, fromSink);
	std::erase_if(*routes, toSource);

	v4l2_subdev_route route = {};
	route.sink_pad = stage.sinkPad;
	route.source_pad = *stage.sourcePad;
	route.flags = V4L2_SUBDEV_ROUTE_FL_ACTIVE;
	routes->push_back(route);

	return subdev.setRoutes(which, std::move(*routes));
}

Result<BusFormat> writeSink(Subdev &subdev, Which which, const Topology &topology,
			    const Stage &stage)
{
	Result<BusFormat> reply = subdev.setFormat(which, stage.sinkPad, stage.sink);
	if (reply && checkLink(stage.sink, *reply))
		return failure(-EPIPE, topology.padName({ stage.entity, stage.sinkPad }),
			       " does not take ", stage.sink, ": it answers ", *reply);

	return reply;
}

Status writeSelections(Subdev &subdev, Which which, Stage &stage)
{
	const auto write = [&](unsigned int pad, uint32_t target, Rectangle &rectangle) -> Status {
		const Result<Rectangle> reply = subdev.setSelection(which, pad, target, rectangle);
		if (reply)
			rectangle = *reply;

		/* Some pads have a selection for some of their formats only. */
		return reply || isUnsupported(reply.code()) ? Status() : reply.error();
	};

	if (stage.crop) {
		if (Status status = write(stage.sinkPad, V4L2_SEL_TGT_CROP, *stage.crop); !status)
			return status;
	}

	if (stage.compose) {
		Rectangle compose(*stage.compose);
		if (Status status = write(stage.sinkPad, V4L2_SEL_TGT_COMPOSE, compose); !status)
			return status;
		stage.compose = compose.size();
	}

	if (stage.sourceCrop && stage.sourcePad)
		return write(*stage.sourcePad, V4L2_SEL_TGT_CROP, *stage.sourceCrop);

	return {};
}

Result<BusFormat> writeSource(Subdev &subdev, Which which, const Stage &stage,
			      const std::optional<BusFormat> &known)
{
	Result<BusFormat> present = known ? *known : subdev.format(which, *stage.sourcePad);
	if (!present || samePicture(*present, stage.source))
		return present;

	const Result<BusFormat> reply = subdev.setFormat(which, *stage.sourcePad, stage.source);
	if (!reply)
		return isUnsupported(reply.code()) ? present : reply;

	/* A pad that leaves a bypass mode may keep that size until it is selected anew. */
	if (stage.compose && reply->code == stage.source.code && reply->code != present->code &&
	    reply->size != stage.source.size) {
		Stage again = stage;
		if (Status status = writeSelections(subdev, which, again); !status)
			return status.error();
	}

	return samePicture(*reply, *present) ? present : subdev.format(which, *stage.sourcePad);
}

} /* namespace libcamera::padwalk */
