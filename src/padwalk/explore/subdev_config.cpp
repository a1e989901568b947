/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Writes one subdev's settings, in the same way for TRY and ACTIVE
 */

#include "padwalk/explore/subdev_config.h"

#include <algorithm>

#include "padwalk/base/code_formats.h"
#include "padwalk/graph/link_check.h"

namespace libcamera::padwalk {

Status tryRoute(Subdev &subdev, const SubdevConfig &config)
{
	if (!subdev.hasRouting() || !config.sourcePad)
		return {};

	const RoutingTable wanted = { { config.sinkPad, *config.sourcePad } };
	const Result<RoutingTable> present = subdev.routes(Which::Try);
	if (!present || std::ranges::count(*present, wanted[0]))
		return present.error();

	return subdev.setRoutes(Which::Try, wanted);
}

Result<BusFormat> writeSink(Subdev &subdev, Which which, const Topology &topology, const SubdevConfig &config)
{
	Result<BusFormat> reply = subdev.setFormat(which, config.sinkEnd(), config.sink);

	/* A subdev that streams for another camera may have the format already. */
	if (reply.code() == -EBUSY && which == Which::Active) {
		if (Result<BusFormat> present = subdev.format(which, config.sinkEnd());
		    present && !checkLink(config.sink, *present))
			return present;
	}

	if (reply && checkLink(config.sink, *reply))
		return failure(-EPIPE, topology.padName({ config.entity, config.sinkPad }), " does not take ",
			       config.sink, ": it answers ", *reply);

	return reply;
}

Status writeSelections(Subdev &subdev, Which which, SubdevConfig &config)
{
	const auto write = [&](PadStream pad, uint32_t target, Rectangle &rectangle) -> Status {
		const Result<Rectangle> reply = subdev.setSelection(which, pad, target, rectangle);
		if (reply)
			rectangle = *reply;

		/* Some pads have a selection for some of their formats only. */
		return reply || isUnsupported(reply.code()) ? Status() : reply.error();
	};

	if (config.crop) {
		if (Status status = write(config.sinkEnd(), V4L2_SEL_TGT_CROP, *config.crop); !status.ok())
			return status;
	}

	if (config.compose) {
		Rectangle compose(*config.compose);
		if (Status status = write(config.sinkEnd(), V4L2_SEL_TGT_COMPOSE, compose); !status.ok())
			return status;
		config.compose = compose.size();
	}

	if (config.sourceCrop && config.sourcePad)
		return write(config.sourceEnd(), V4L2_SEL_TGT_CROP, *config.sourceCrop);

	return {};
}

Result<BusFormat> writeSource(Subdev &subdev, Which which, const SubdevConfig &config,
			      const std::optional<BusFormat> &known)
{
	Result<BusFormat> present = known ? *known : subdev.format(which, config.sourceEnd());
	if (!present || sameCodeAndSize(*present, config.source))
		return present;

	const Result<BusFormat> reply = subdev.setFormat(which, config.sourceEnd(), config.source);
	if (!reply)
		return isUnsupported(reply.code()) ? present : reply;

	/* A scaler that was bypassed for the old code may ignore the compose rectangle until it is set again. */
	if (config.compose && reply->code == config.source.code && reply->code != present->code &&
	    reply->size != config.source.size) {
		SubdevConfig again = config;
		if (Status status = writeSelections(subdev, which, again); !status.ok())
			return status.error();
	}

	return sameCodeAndSize(*reply, *present) ? present : subdev.format(which, config.sourceEnd());
}

void flipBayerOrders(std::vector<SubdevConfig> &subdevs, Transform flips)
{
	for (SubdevConfig &config : subdevs) {
		config.sink.code = flipCode(config.sink.code, flips);
		config.source.code = flipCode(config.source.code, flips);
	}
}

void flipBayerOrders(std::vector<NodeConfig> &nodes, Transform flips)
{
	for (NodeConfig &node : nodes)
		node.format.fourcc = flipFourcc(node.format.fourcc, flips);
}

} /* namespace libcamera::padwalk */
